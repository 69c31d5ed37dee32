import { encryptsWithSecret } from '../../../mock-op/messages/client.ts'
import { type Trait, traitsWhere } from '../traits.ts'
import type { RpFacts } from './stage.ts'

export function traitsOf(rp: RpFacts): Trait[] {
  const { request, client, channels, requestObject, isPushed } = rp
  const { nonce, code_challenge } = request
  const encryption = client.id_token_encrypted_response_alg
  return traitsWhere([
    ['publicClient', rp.clientAuth === 'none'],
    ['nonce', nonce],
    ['pkce', code_challenge],
    ['stateAlone', !nonce && !code_challenge],
    ['jarm', request.response_mode?.endsWith('jwt')],
    ['hybrid', channels.length > 1],
    ['accessTokenViaBrowser', rp.responseParams.includes('access_token')],
    ['userinfo', rp.callsUserinfo],
    ['redeemsInBrowser', rp.redeemsInBrowser],
    ['sealedRequest', isPushed || (requestObject && requestObject.alg !== 'none')],
    ['objectOnly', requestObject && (isPushed || client.require_signed_request_object)],
    ['secretEncryption', encryption && encryptsWithSecret(encryption)],
    ['issuerPath', new URL(rp.issuer).pathname !== '/'],
  ])
}
