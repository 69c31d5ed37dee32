import { createHash, randomUUID } from 'node:crypto'
import { memberFields } from '../messages/fields.ts'
import type { Presentation } from '../messages/messages.ts'
import type { Login } from '../state/login.ts'
import { blankDraft, signedByPair } from '../tokens/signers.ts'
import { issueAccessToken } from './access-tokens.ts'
import type { Exchange } from './exchange.ts'
import { workloadClaims } from './workloads.ts'

export interface ApiCall {
  presentation: Presentation
  /** The headers, with a new DPoP proof each time. */
  headers(dpopNonce?: string): Promise<Record<string, string>>
}

/** What a client sends to the API: a token of this OP's, and the proof that goes with it. */
export async function prepareApiCall(
  exchange: Exchange,
  login: Login,
  certificateThumbprint?: string,
): Promise<ApiCall> {
  const { core, event } = exchange
  if (!core.policy.api) throw new Error('the target is not an API')
  const { audience, scope, binding, workload } = core.policy.api
  const holder = binding === 'dpop' ? await core.keys.get('ES256', 'client') : undefined
  const cnf = binding && (holder ? { jkt: holder.kid } : { 'x5t#S256': certificateThumbprint })
  const who = workload
    ? {
        ...workloadClaims(workload.subject),
        aud: workload.platform === 'kubernetes' ? [audience] : audience,
        nbf: Math.floor(Date.now() / 1000),
      }
    : { sub: login.persona.sub, client_id: core.client.client_id, aud: audience }
  const token = (await issueAccessToken(exchange, { ...who, scope, cnf }, core.extraClaims)) ?? ''
  core.logins.bind(login, token)
  const valid: Presentation = {
    scheme: holder ? 'DPoP' : 'Bearer',
    certificate: binding === 'certificate' ? 'own' : undefined,
  }
  const presentation = await exchange.send('presentation', valid, (it) => memberFields({ ...it }))
  return {
    presentation,
    async headers(nonce): Promise<Record<string, string>> {
      const authorization = `${presentation.scheme} ${token}`
      if (!holder || presentation.scheme !== 'DPoP' || presentation.proof === 'none') return { authorization }
      const ath = createHash('sha256').update(token).digest('base64url')
      const claims = {
        jti: randomUUID(),
        htm: event.method,
        htu: event.url.replace(/[?#].*/, ''),
        iat: Math.floor(Date.now() / 1000),
        ath,
        nonce,
      }
      const draft = signedByPair(blankDraft(claims, 'dpop+jwt'), holder, 'the key that the token is bound to')
      const dpop = await exchange.sendDraft('dpopProof', {
        ...draft,
        header: { ...draft.header, kid: undefined, jwk: holder.publicKey.export({ format: 'jwk' }) },
      })
      return { authorization, dpop: dpop ?? '' }
    },
  }
}
