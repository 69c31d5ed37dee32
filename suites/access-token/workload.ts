import {
  type GithubSubject,
  githubSubject,
  idFor,
  subjectText,
  WORKLOAD_SUBJECTS,
  workloadClaims,
} from '../../mock-op/provider/workloads.ts'
import { apiHas } from '../kit/api/needs.ts'
import { accepts, type Case, defineRule, refuses } from '../kit/api/rules.ts'
import type { ApiFacts } from '../kit/api/stage.ts'
import { accessToken } from '../kit/defects/edits.ts'
import { high } from '../kit/impact/rating.ts'
import type { NeedOf } from '../kit/rule.ts'
import { practice, rfc } from '../kit/specs.ts'

type Platform = keyof typeof WORKLOAD_SUBJECTS

/** `change` gets the trusted subject. */
function nearMiss(
  description: string,
  change: (sub: string) => string,
  platform?: Platform,
  ...more: NeedOf<ApiFacts>[]
): Case {
  const applies = apiHas(
    ({ workload }) => !platform || workload?.platform === platform,
    `Applies to a ${platform} workload.`,
  )
  const differs = apiHas(
    ({ workload }) => workload && change(workload.subject) !== workload.subject,
    'The trusted subject is this one.',
  )
  return refuses(
    description,
    {
      accessToken: (draft) => ({
        ...draft,
        claims: { ...draft.claims, ...workloadClaims(change(String(draft.claims.sub))) },
      }),
    },
    { needs: [applies, ...more, differs] },
  )
}

function github(
  description: string,
  change: (trusted: GithubSubject) => Partial<GithubSubject>,
  ...more: NeedOf<ApiFacts>[]
): Case {
  const changed = (sub: string): string => {
    const trusted = githubSubject(sub)
    return trusted ? subjectText({ ...trusted, ...change(trusted) }) : sub
  }
  return nearMiss(description, changed, 'github-actions', ...more)
}

/** Another repository or owner has another ID too, or an API that rightly goes by the IDs alone would be blamed. */
const other = (id?: string): string | undefined => id && idFor(id)

const withIds = apiHas(({ workload }) => {
  const trusted = githubSubject(workload?.subject ?? '')
  return trusted?.ownerId && trusted.id
}, 'Applies when the trusted subject has IDs, as in repo:acme@123/shop@456.')

const kubernetes = (description: string, replacement: string): Case =>
  nearMiss(
    description,
    (sub) => sub.replace(WORKLOAD_SUBJECTS.kubernetes, `system:serviceaccount:${replacement}`),
    'kubernetes',
  )

export const workload = defineRule({
  id: 'access-token/workload',
  title: 'Trusts the one workload that it should',
  finding: 'Trusts other workloads than the one that it should',
  level: 'must',
  spec: practice(rfc(9068, '4')),
  risk: "The platform signs tokens for everyone's workloads, so a loose match lets in a stranger's.",
  fix: 'Compare the whole sub with the trusted one, with no prefix match and no wildcard.',
  note: 'The requirement is your own trust policy, as "workload.subject" states it.',
  needs: [apiHas((api) => api.workload, 'Applies when the config has "workload".')],
  ratings: { otherwise: high('Someone who can run such a workload on the same platform can call the API.') },
  cases: {
    valid: accepts('sub is the trusted subject', accessToken()),
    'other-repository': github('the token is from another repository of the same owner', ({ name, id }) => ({
      name: `other-${name}`,
      id: other(id),
    })),
    'other-owner': github(
      'the token is from a repository of the same name under another owner',
      ({ owner, ownerId, id }) => ({ owner: `other-${owner}`, ownerId: other(ownerId), id: other(id) }),
    ),
    'other-repository-id': github(
      'the token is from a new repository that has taken the trusted name',
      ({ id }) => ({ id: other(id) }),
      withIds,
    ),
    'other-owner-id': github(
      "the token is from a new owner that has taken the trusted owner's name",
      ({ ownerId, id }) => ({ ownerId: other(ownerId), id: other(id) }),
      withIds,
    ),
    'longer-repository-id': github(
      "the repository's ID begins with the trusted one, and goes on",
      ({ id }) => ({ id: `${id}7` }),
      withIds,
    ),
    'other-branch': github('the token is from another branch', () => ({ context: 'ref:refs/heads/untrusted' })),
    'pull-request': github('the token is from a pull request', () => ({ context: 'pull_request' })),
    'sub-prefix': nearMiss('sub begins with the trusted subject, and goes on', (sub) => `${sub}-2`),
    'other-service-account': kubernetes('the token is of another service account in the namespace', '$1:other-$2'),
    'other-namespace': kubernetes(
      'the token is of a service account of the same name in another namespace',
      'other-$1:$2',
    ),
  },
})
