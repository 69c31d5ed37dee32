import { z } from 'zod'
import { LOOKALIKES } from '../../../mock-op/lookalikes/all.ts'
import { type ClientMetadata, TOKEN_EXCHANGE } from '../../../mock-op/messages/client.ts'
import { WORKLOAD_SUBJECTS } from '../../../mock-op/provider/workloads.ts'
import { apiRules } from '../../../suites/kit/api/rules.ts'
import { httpUrl } from '../../config/client-schema.ts'
import { DEFAULT_CLIENT } from '../../config/defaults.ts'
import { sharedKeys } from '../../config/keys.ts'
import { problemWhen } from '../../files/schema-problems.ts'
import { defineKind } from '../kind.ts'

const keys = {
  client: sharedKeys.client.optional(),
  start: sharedKeys.start,
  url: httpUrl.describe('A URL that needs a token.'),
  method: z.enum(['GET', 'HEAD', 'POST']).optional().describe('By default GET.'),
  audience: sharedKeys.audience,
  scope: z.string().trim().min(1).optional().describe('The scope that the URL needs.'),
  typ: z
    .enum(['at+jwt', 'JWT'])
    .optional()
    .describe('The type of token that it takes. By default at+jwt, and JWT for a workload or a provider.'),
  binding: z.enum(['dpop', 'certificate']).optional().describe('How tokens are bound to the caller.'),
  upstream: z.string().optional().describe('The audience of an API that calls it for users.'),
  workload: z
    .strictObject({
      platform: z.enum(['github-actions', 'kubernetes']),
      subject: z.string().describe('The sub of its tokens.'),
    })
    .optional()
    .describe('The one workload that it should trust.'),
  allowedText: z.string().min(1).optional().describe('Where it refuses with a 200: what only an allowed call gets.'),
}

const SUBJECT_EXAMPLES = {
  'github-actions': 'repo:OWNER/NAME:ref:refs/heads/main',
  kubernetes: 'system:serviceaccount:NAMESPACE:NAME',
}

/** An API needs a client only to introspect or exchange tokens. */
const defaultClient = (url: string): ClientMetadata => ({
  client_id: DEFAULT_CLIENT.id,
  client_secret: DEFAULT_CLIENT.secret,
  redirect_uris: [new URL('/', url).href],
  grant_types: [TOKEN_EXCHANGE, 'client_credentials'],
})

export const api = defineKind({
  name: 'api',
  noun: 'an API',
  ruleKind: apiRules.name,
  keys,
  problems: ({ binding, url, workload }) => [
    ...problemWhen(
      binding === 'certificate' && !url.startsWith('https:'),
      ['binding'],
      '"binding: certificate" needs a "url" that begins with https://.',
    ),
    ...problemWhen(
      workload && !WORKLOAD_SUBJECTS[workload.platform].test(workload.subject),
      ['workload', 'subject'],
      `"workload.subject" must look like ${workload && SUBJECT_EXAMPLES[workload.platform]}.`,
    ),
  ],
  resolve(
    { client, start, url, method = 'GET', audience, scope, binding, upstream, workload, typ, allowedText },
    { provider },
  ) {
    const hasOwnForm = workload || (provider && LOOKALIKES[provider].accessToken)
    const policy = {
      url,
      method,
      audience,
      scope,
      binding,
      upstream,
      workload,
      typ: typ ?? (hasOwnForm ? 'JWT' : 'at+jwt'),
    }
    return {
      defaultName: 'api',
      client: client ?? defaultClient(url),
      policy: { api: policy },
      start,
      homeUrl: url,
      fixedDriver: 'http',
      handed: { audience },
      declared: { typ, workload },
      calibrate: async (site) => (await import('./testbed.ts')).calibrateApi(site, { ...policy, allowedText }),
    }
  },
  init: async () => (await import('./init.ts')).draftApiConfig,
})
