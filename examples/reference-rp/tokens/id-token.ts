import { createHash } from 'node:crypto'
import type { Discovery } from '../protocol/discovery.ts'
import { ensure, Unreadable } from '../refusal.ts'
import type { Json, Params, Settings } from '../settings.ts'
import type { ClaimChecks } from './claims.ts'
import type { Decryption } from './decryption.ts'
import type { Header, Jws, Signatures } from './signature.ts'

function halfHash(value: string, alg: string): string {
  const digest = createHash(alg.startsWith('Ed') ? 'sha512' : `sha${/\d{3}$/.exec(alg) ?? 256}`)
    .update(value)
    .digest()
  return digest.subarray(0, digest.length / 2).toString('base64url')
}

type Uses = {
  settings: Settings
  discovery: Discovery
  decryption: Decryption
  signatures: Signatures
  claims: ClaimChecks
}

export class IdTokens {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** `beside` holds the callback's parameters, for a token that came with them. */
  async validate(token: string | undefined, request?: Params, beside: Params = {}): Promise<Json> {
    const { discovery, decryption, claims: checks } = this.#uses
    if (!token) throw new Unreadable('there is no ID token')
    const jws = await this.verified(await decryption.opened(token, 'id_token'))
    ensure(this.hasRightType(jws.header), `the token is of the type ${jws.header.typ}`)
    checks.check(jws.claims, { issuer: discovery.metadata.issuer, request })
    const hashed = { at_hash: beside.access_token, c_hash: beside.code, s_hash: beside.state }
    for (const [claim, value] of Object.entries(hashed))
      ensure(!value || this.hasRightHash(jws, claim, value), `${claim} is wrong`)
    return jws.claims
  }

  verified(jws: string): Promise<Jws> {
    const { signatures } = this.#uses
    return signatures.verify(jws, signatures.registeredAlg('id_token'))
  }

  hasRightType({ typ = 'JWT' }: Header): boolean {
    return typ === 'JWT'
  }

  hasRightHash({ header, claims }: Jws, claim: string, value: string): boolean {
    const isOptional = claim === 's_hash' && !this.#uses.settings.requiresStateHash
    return (isOptional && claims[claim] === undefined) || claims[claim] === halfHash(value, header.alg)
  }
}
