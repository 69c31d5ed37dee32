import type { Claims } from '../messages/messages.ts'

export const WORKLOAD_SUBJECTS = {
  'github-actions': /^repo:([^/:]+)\/([^/:]+):(.+)$/,
  kubernetes: /^system:serviceaccount:([^:]+):([^:]+)$/,
}

/** The claims of a workload's token that follow from its subject, so that a near miss is one in all of them. */
export function workloadClaims(sub: string): Claims {
  const [, owner, name, context = ''] = WORKLOAD_SUBJECTS['github-actions'].exec(sub) ?? []
  if (owner) {
    const isPullRequest = context === 'pull_request'
    return {
      sub,
      repository: `${owner}/${name}`,
      repository_owner: owner,
      workflow: 'deploy',
      ref: /^ref:(.+)/.exec(context)?.[1] ?? (isPullRequest ? 'refs/pull/1/merge' : 'refs/heads/main'),
      environment: /^environment:(.+)/.exec(context)?.[1],
      event_name: isPullRequest ? 'pull_request' : 'push',
    }
  }
  const [, namespace, account] = WORKLOAD_SUBJECTS.kubernetes.exec(sub) ?? []
  return { sub, 'kubernetes.io': { namespace, serviceaccount: { name: account } } }
}
