import { decodeProtectedHeader } from 'jose'
import { memberFields } from '../../messages/fields.ts'
import type { Login } from '../../state/login.ts'
import type { Core } from '../core.ts'
import type { Exchange, OpContext } from '../exchange.ts'

export const headerToken = (ctx: Pick<OpContext, 'get'>): string | undefined => ctx.get('authorization').split(' ')[1]

/** The login behind a request to the token endpoint or to UserInfo. */
export function loginOfRequest(ctx: OpContext, { logins }: Core): Login | undefined {
  const { code, refresh_token, access_token, auth_req_id } = ctx.oidc?.body ?? {}
  return logins.find(code ?? auth_req_id ?? refresh_token ?? access_token ?? ctx.query.access_token ?? headerToken(ctx))
}

export function algOf(jwt: unknown): string | undefined {
  try {
    return decodeProtectedHeader(String(jwt)).alg
  } catch {
    return undefined
  }
}

/** Records the DPoP proof of a request, and lets the login's fault word a challenge for a nonce. */
export async function noteProof(ctx: OpContext, exchange: Exchange): Promise<void> {
  exchange.event.dpopAlg = algOf(ctx.get('dpop'))
  // A nonce that is handed out unasked would let an RP that cannot retry get by.
  if (ctx.status < 400) ctx.remove('dpop-nonce')
  const challenge = ctx.response.get('www-authenticate') ?? ''
  if (!challenge.includes('use_dpop_nonce')) return
  const { scheme } = await exchange.send('dpopChallenge', { scheme: 'DPoP' }, memberFields)
  ctx.set('www-authenticate', challenge.replace('DPoP ', `${scheme} `))
}
