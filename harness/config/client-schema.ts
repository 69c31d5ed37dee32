import { z } from 'zod'
import {
  ENCRYPTION_ALGS,
  ENCRYPTION_ENCS,
  encryptsWithSecret,
  isMac,
  MTLS_AUTH_METHODS,
  SECRET_AUTH_METHODS,
  SIGNING_ALGS,
} from '../../mock-op/messages/client.ts'
import { withoutWildcard } from '../../mock-op/messages/redirect-uris.ts'

export const httpUrl = z
  .string()
  .refine(
    (url) => /^https?:\/\/[^\s/]\S*$/i.test(url) && URL.canParse(url),
    'must be a URL that begins with http:// or https://',
  )

const redirectUri = z.string().superRefine((uri, context) => {
  const problem = httpUrl.safeParse(withoutWildcard(uri)).error?.issues[0]?.message
  const misplaced =
    uri.includes(':*') && 'may have * for its port only with http://127.0.0.1, http://[::1] or http://localhost'
  if (problem) context.addIssue({ code: 'custom', message: misplaced || problem })
})

const AUTH_METHODS = [...SECRET_AUTH_METHODS, 'private_key_jwt', ...MTLS_AUTH_METHODS, 'none']

const jwk = z
  .looseObject({ kty: z.string() })
  .refine((key) => !('d' in key), 'must be a public key: remove "d" and the other private members')

export const clientSchema = z
  .strictObject({
    client_id: z.string().min(1),
    client_secret: z.string().min(1).optional().describe('Without it the client is public.'),
    redirect_uris: z
      .array(redirectUri)
      .default([])
      .describe('Only a CIBA client has none. On loopback the port may be `*`, as in http://127.0.0.1:*/callback.'),
    response_types: z.array(z.string()).optional().describe('By default the OP answers every flow.'),
    grant_types: z
      .array(z.string())
      .optional()
      .describe('By default the code, a refresh token for offline_access, and client credentials unless it is public.'),
    scope: z.string().optional().describe('Discovery lists these. Any scope is granted, listed or not.'),
    token_endpoint_auth_method: z
      .enum(AUTH_METHODS)
      .optional()
      .describe('Without it, both the Basic and the POST form of the secret work.'),
    token_endpoint_auth_signing_alg: z.enum(SIGNING_ALGS).optional(),
    subject_type: z.enum(['public', 'pairwise']).optional(),
    jwks: z.object({ keys: z.array(jwk) }).optional(),
    jwks_uri: httpUrl.optional(),
    id_token_signed_response_alg: z.enum([...SIGNING_ALGS, 'none']).optional(),
    id_token_encrypted_response_alg: z.enum(ENCRYPTION_ALGS).optional(),
    id_token_encrypted_response_enc: z.enum(ENCRYPTION_ENCS).optional(),
    userinfo_signed_response_alg: z.enum(SIGNING_ALGS).optional(),
    userinfo_encrypted_response_alg: z.enum(ENCRYPTION_ALGS).optional(),
    userinfo_encrypted_response_enc: z.enum(ENCRYPTION_ENCS).optional(),
    default_max_age: z.number().int().nonnegative().optional(),
    default_acr_values: z.array(z.string()).optional(),
    require_auth_time: z.boolean().optional(),
    post_logout_redirect_uris: z.array(httpUrl).optional(),
    backchannel_logout_uri: httpUrl.optional(),
    backchannel_logout_session_required: z.boolean().optional(),
    frontchannel_logout_uri: httpUrl.optional(),
    frontchannel_logout_session_required: z.boolean().optional(),
    initiate_login_uri: httpUrl.optional(),
    request_object_signing_alg: z
      .enum([...SIGNING_ALGS, 'none'])
      .optional()
      .describe('Turns on request objects.'),
    request_object_encryption_alg: z
      .enum(ENCRYPTION_ALGS)
      .optional()
      .describe('Turns on encrypted request objects. The JWKS then has a key for it.'),
    request_object_encryption_enc: z.enum(ENCRYPTION_ENCS).optional(),
    require_signed_request_object: z.boolean().optional(),
    request_uris: z.array(httpUrl).optional(),
    authorization_signed_response_alg: z.enum(SIGNING_ALGS).optional().describe('Turns on JARM.'),
    authorization_encrypted_response_alg: z.enum(ENCRYPTION_ALGS).optional(),
    authorization_encrypted_response_enc: z.enum(ENCRYPTION_ENCS).optional(),
    require_pushed_authorization_requests: z.boolean().optional(),
    dpop_bound_access_tokens: z.boolean().optional(),
    tls_client_certificate_bound_access_tokens: z.boolean().optional(),
    tls_client_auth_subject_dn: z
      .string()
      .optional()
      .describe('By default that of the certificate which the harness makes.'),
    tls_client_auth_san_dns: z.string().optional(),
    tls_client_auth_san_uri: z.string().optional(),
    use_mtls_endpoint_aliases: z.boolean().optional(),
    backchannel_token_delivery_mode: z.enum(['poll', 'ping']).optional().describe('For `kind: ciba`. By default poll.'),
    backchannel_client_notification_endpoint: httpUrl.optional(),
    backchannel_authentication_request_signing_alg: z.enum(SIGNING_ALGS).optional(),
    application_type: z.enum(['web', 'native']).optional(),
    client_name: z.string().optional(),
    contacts: z.array(z.string()).optional(),
  })
  .superRefine((client, context) => {
    const complain = (key: string, message: string): void => context.addIssue({ code: 'custom', path: [key], message })
    for (const [key, value] of Object.entries(client)) {
      if (typeof value !== 'string') continue
      const encrypts = key.endsWith('_encrypted_response_alg')
      const usesSecret =
        encrypts || key === 'request_object_encryption_alg'
          ? encryptsWithSecret(value)
          : key.endsWith('_signed_response_alg') && isMac(value)
      if (usesSecret && !client.client_secret) complain(key, `is ${value}, which needs a client_secret`)
      if (encrypts && !usesSecret && !client.jwks && !client.jwks_uri) {
        complain(key, `is ${value}, which needs the RP's public key in jwks or jwks_uri`)
      }
      const signing = key.replace('_encrypted_', '_signed_').replace('_encryption_', '_signing_')
      if (/^(authorization|request_object)_encrypt.*_alg$/.test(key) && !(signing in client))
        complain(key, `needs ${signing} beside it`)
      const alg = key.replace(/_enc$/, '_alg')
      if (alg !== key && !(alg in client)) complain(key, `needs ${alg} beside it`)
    }
  })
