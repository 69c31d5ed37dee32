import { createHash } from 'node:crypto'
import { stableUuid } from '../lookalikes/stable-ids.ts'
import type { Claims } from '../messages/messages.ts'

export const WORKLOAD_SUBJECTS = {
  'github-actions': /^repo:([^/:@]+)(?:@(\d+))?\/([^/:@]+)(?:@(\d+))?:(.+)$/,
  kubernetes: /^system:serviceaccount:([^:]+):([^:]+)$/,
}

/** The parts of a GitHub subject. It has the IDs only in the newer form, as in repo:acme@123/shop@456:pull_request. */
export interface GithubSubject {
  owner: string
  ownerId?: string
  name: string
  id?: string
  context: string
}

export function githubSubject(sub: string): GithubSubject | undefined {
  const [, owner, ownerId, name = '', id, context = ''] = WORKLOAD_SUBJECTS['github-actions'].exec(sub) ?? []
  return owner ? { owner, ownerId, name, id, context } : undefined
}

const withId = (name: string, id?: string): string => (id ? `${name}@${id}` : name)

export const subjectText = ({ owner, ownerId, name, id, context }: GithubSubject): string =>
  `repo:${withId(owner, ownerId)}/${withId(name, id)}:${context}`

const digestOf = (text: string): Buffer => createHash('sha1').update(text).digest()

export const idFor = (name: string): string => String(digestOf(name).readUInt32BE() % 10 ** 9)

function githubClaims({ owner, name, context, ...ids }: GithubSubject): Claims {
  const repository = `${owner}/${name}`
  const isPullRequest = context === 'pull_request'
  const ref = /^ref:(.+)/.exec(context)?.[1] ?? (isPullRequest ? 'refs/pull/1/merge' : 'refs/heads/main')
  const sha = digestOf(`${repository} ${ref}`).toString('hex')
  const workflow = `${repository}/.github/workflows/deploy.yml@${ref}`
  return {
    repository,
    repository_id: ids.id ?? idFor(repository),
    repository_owner: owner,
    repository_owner_id: ids.ownerId ?? idFor(owner),
    repository_visibility: 'private',
    actor: 'deploy-bot',
    actor_id: idFor('deploy-bot'),
    workflow: 'deploy',
    workflow_ref: workflow,
    job_workflow_ref: workflow,
    ref,
    ref_type: ref.startsWith('refs/tags/') ? 'tag' : 'branch',
    sha,
    base_ref: isPullRequest ? 'main' : '',
    head_ref: isPullRequest ? 'change' : '',
    environment: /^environment:(.+)/.exec(context)?.[1]?.replaceAll('%3A', ':'),
    event_name: isPullRequest ? 'pull_request' : 'push',
    run_id: idFor(sha),
    run_number: '1',
    run_attempt: '1',
    runner_environment: 'github-hosted',
  }
}

function kubernetesClaims(sub: string): Claims {
  const [, namespace, account] = WORKLOAD_SUBJECTS.kubernetes.exec(sub) ?? []
  const resource = (name: string): Claims => ({ name, uid: stableUuid(`${namespace}/${name}`) })
  const inCluster = { serviceaccount: resource(`${account}`), pod: resource(`${account}-0`), node: resource('node-1') }
  return { 'kubernetes.io': { namespace, ...inCluster } }
}

/** The claims of a workload's token that follow from its subject, so that a near miss is one in all of them. */
export function workloadClaims(sub: string): Claims {
  const github = githubSubject(sub)
  return { sub, ...(github ? githubClaims(github) : kubernetesClaims(sub)) }
}
