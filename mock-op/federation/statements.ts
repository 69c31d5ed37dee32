import type { Claims, JwtDraft } from '../messages/messages.ts'
import type { OpContext } from '../provider/exchange.ts'
import type { KeyPair } from '../tokens/keys.ts'
import { blankDraft, signedByPair } from '../tokens/signers.ts'

const STATEMENT_TYPE = 'entity-statement+jwt'

/** Some RPs fetch a statement again in the background once it has less than an hour left. */
const LIFETIME_S = 3 * 3600

export function statementDraft(claims: Claims, key: KeyPair, typ = STATEMENT_TYPE): JwtDraft {
  const now = Math.floor(Date.now() / 1000)
  // A second early, for an RP that wants iat to be strictly in the past.
  const draft = blankDraft({ ...claims, iat: now - 1, exp: now + LIFETIME_S }, typ)
  return signedByPair(draft, key, "its issuer's federation key")
}

export function serveStatement(ctx: OpContext, jwt: string | undefined, typ = STATEMENT_TYPE): void {
  ctx.status = jwt ? 200 : 404
  ctx.body = jwt ?? { error: 'not_found', error_description: 'There is no such statement.' }
  ctx.set('content-type', jwt ? `application/${typ}` : 'application/json')
}
