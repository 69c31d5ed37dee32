import { ensure } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import { LEEWAY, now } from '../../tokens/claims.ts'
import type { Credential } from '../exchange/queries.ts'
import type { Transaction } from '../exchange/transactions.ts'
import { ALG, isSignedWith, type Jwt, parseJwt } from '../jwt.ts'
import type { VerifierSettings } from '../settings.ts'
import type { Disclosures } from './disclosures.ts'
import type { IssuerKeys } from './issuer-keys.ts'
import type { KeyBinding } from './key-binding.ts'
import type { StatusLists } from './status-lists.ts'

type Uses = {
  settings: VerifierSettings
  issuerKeys: IssuerKeys
  disclosures: Disclosures
  keyBinding: KeyBinding
  statusLists: StatusLists
}

/** RFC 9901 7.1 and 7.3, for an SD-JWT VC. */
export class SdJwts {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async verify(presentation: string, transaction: Transaction): Promise<Credential> {
    const { settings, disclosures, keyBinding, statusLists } = this.#uses
    const end = presentation.lastIndexOf('~') + 1
    const sdJwt = presentation.slice(0, end)
    const [compact = '', ...disclosed] = sdJwt.split('~').slice(0, -1)
    const jwt = parseJwt(compact, 'the credential')
    ensure(this.isFromIssuer(jwt.claims), 'the credential is from another issuer')
    await this.checkSignature(jwt)
    ensure(this.hasRightType(jwt), `the credential has the typ ${jwt.header.typ}`)
    const claims = disclosures.applyTo(jwt.claims, disclosed)
    ensure(this.isUnexpired(claims), 'the credential has expired')
    ensure(this.hasBegun(claims), 'the credential is not valid yet')
    await keyBinding.check(presentation.slice(end), { sdJwt, claims, transaction })
    if (settings.checksStatus !== false) await statusLists.check(claims)
    return { type: claims.vct, claims }
  }

  async checkSignature(jwt: Jwt): Promise<void> {
    ensure(jwt.header.alg === ALG, `the credential has the algorithm ${jwt.header.alg}`)
    ensure(await this.isSigned(jwt), 'the signature of the credential is wrong')
  }

  async isSigned(jwt: Jwt): Promise<boolean> {
    return isSignedWith(jwt, await this.#uses.issuerKeys.candidates(jwt))
  }

  hasRightType({ header: { typ } }: Jwt): boolean {
    return typ === 'dc+sd-jwt' || typ === 'vc+sd-jwt'
  }

  /** Without `iss`, the key says who the issuer is. */
  isFromIssuer({ iss }: Json): boolean {
    return iss === undefined || iss === this.#uses.settings.issuer
  }

  isUnexpired({ exp }: Json): boolean {
    return exp === undefined || (typeof exp === 'number' && exp > now() - LEEWAY)
  }

  hasBegun({ nbf }: Json): boolean {
    return nbf === undefined || (typeof nbf === 'number' && nbf <= now() + LEEWAY)
  }
}
