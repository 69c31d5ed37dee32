import type { ClientMetadata } from '../../mock-op/messages/client.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'

/** For a request on the back channel that the OP refused. */
export function whyNotAuthenticated(client: ClientMetadata, { error = '', clientAuth }: OpEvent): string {
  if (error.includes('invalid secret'))
    return 'wrong client secret.\nGive the RP the value of "client.client_secret", or the other way round.'
  if (/certificate/.test(error))
    return `${error}.\nThe RP must use the mtls_endpoint_aliases, with the files that OIDC_CERT_FILE and OIDC_KEY_FILE name.`
  if (clientAuth === 'none' && client.client_secret) {
    return 'the RP sent no client secret.\nGive it the secret, or remove "client.client_secret" to register a public client.'
  }
  if (clientAuth !== 'none' && !client.client_secret && !client.token_endpoint_auth_method) {
    return `the RP authenticated with ${clientAuth}, and the client is registered as public.\nSet "client.client_secret".`
  }
  return `the OP refused the RP's request with ${error}.\nCorrect the request, or the metadata under "client".`
}
