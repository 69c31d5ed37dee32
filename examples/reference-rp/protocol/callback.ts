import { ensure } from '../refusal.ts'
import type { Params, Settings } from '../settings.ts'
import type { ClaimChecks } from '../tokens/claims.ts'
import type { Decryption } from '../tokens/decryption.ts'
import type { Signatures } from '../tokens/signature.ts'
import type { Discovery } from './discovery.ts'

type Uses = {
  settings: Settings
  discovery: Discovery
  decryption: Decryption
  signatures: Signatures
  claims: ClaimChecks
}

/** The checks on an authorization response. */
export class Callbacks {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** Its parameters, once they are known to answer that request. */
  async read(received: Params, request: Params): Promise<Params> {
    const params = request.response_mode?.endsWith('jwt') ? await this.#openJarm(received.response ?? '') : received
    ensure(this.hasRightState(params, request), 'the state is wrong')
    ensure(this.hasRightIssuer(params), 'the iss parameter is wrong')
    ensure(this.isSuccess(params), `${params.error}: ${params.error_description ?? ''}`)
    return params
  }

  hasRightState(params: Params, request: Params): boolean {
    return params.state === request.state
  }

  /** It is required of an OP that advertises it, or that shares a callback. An ID token beside it names the issuer too. */
  hasRightIssuer({ iss, id_token }: Params): boolean {
    const { issuer, authorization_response_iss_parameter_supported: isPromised } = this.#uses.discovery.metadata
    const { secondIssuer, hasTwoCallbacks } = this.#uses.settings
    return iss ? iss === issuer : Boolean(id_token) || !(isPromised || (secondIssuer && !hasTwoCallbacks))
  }

  isSuccess({ error }: Params): boolean {
    return !error
  }

  async #openJarm(jwt: string): Promise<Params> {
    const { discovery, decryption, signatures, claims: checks } = this.#uses
    const { issuer } = discovery.metadata
    const { claims } = await signatures.verify(
      await decryption.opened(jwt, 'authorization'),
      signatures.registeredAlg('authorization'),
    )
    checks.check(claims, { issuer }, ['iss', 'aud', 'exp'])
    const { aud: _aud, exp: _exp, ...params } = claims
    return { ...Object.fromEntries(Object.entries(params).map(([name, value]) => [name, String(value)])), iss: issuer }
  }
}
