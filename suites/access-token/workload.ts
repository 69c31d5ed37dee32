import { WORKLOAD_SUBJECTS, workloadClaims } from '../../mock-op/provider/workloads.ts'
import { apiHas } from '../kit/api/needs.ts'
import { accepts, type Case, defineRule, refuses } from '../kit/api/rules.ts'
import { accessToken } from '../kit/defects/edits.ts'
import { high } from '../kit/impact/rating.ts'
import { practice, rfc } from '../kit/specs.ts'

type Platform = keyof typeof WORKLOAD_SUBJECTS

/** `change` gets the trusted subject. */
function nearMiss(description: string, change: (sub: string) => string, platform?: Platform): Case {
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
    { needs: [applies, differs] },
  )
}

const github = (description: string, replacement: string): Case =>
  nearMiss(description, (sub) => sub.replace(WORKLOAD_SUBJECTS['github-actions'], replacement), 'github-actions')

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
    'other-repository': github('the token is from another repository of the same owner', 'repo:$1/other-$2:$3'),
    'other-owner': github('the token is from a repository of the same name under another owner', 'repo:other-$1/$2:$3'),
    'other-branch': github('the token is from another branch', 'repo:$1/$2:ref:refs/heads/untrusted'),
    'pull-request': github('the token is from a pull request', 'repo:$1/$2:pull_request'),
    'sub-prefix': nearMiss('sub begins with the trusted subject, and goes on', (sub) => `${sub}-2`),
    'other-service-account': kubernetes('the token is of another service account in the namespace', '$1:other-$2'),
    'other-namespace': kubernetes(
      'the token is of a service account of the same name in another namespace',
      'other-$1:$2',
    ),
  },
})
