import { ensure } from '../refusal.ts'
import type { Json, Params, Settings } from '../settings.ts'

export interface Expectations {
  issuer: string
  /** By default the client ID. */
  audience?: string
  /** The authorization request. Absent at a refresh. */
  request?: Params
}

export const LEEWAY = 60
const MAX_AGE = 3600

export const now = (): number => Date.now() / 1000

export const listOf = (value: unknown): unknown[] => (value === undefined ? [] : [value].flat())

const ID_TOKEN_CHECKS = [
  'iss',
  'aud',
  'audTrust',
  'azp',
  'exp',
  'nbf',
  'iat',
  'iatWindow',
  'sub',
  'nonce',
  'acr',
  'authTime',
  'amr',
] as const

export type CheckName = (typeof ID_TOKEN_CHECKS)[number]

/** Each method says whether one claim holds. */
export class ClaimChecks {
  readonly #settings: Settings

  constructor(settings: Settings) {
    this.#settings = settings
  }

  check(claims: Json, expected: Expectations, names: readonly CheckName[] = ID_TOKEN_CHECKS): void {
    const complete = { audience: this.#settings.clientId, ...expected }
    for (const name of names) ensure(this[name](claims, complete), `the token fails the ${name} check`)
  }

  iss({ iss }: Json, { issuer }: Expectations): boolean {
    return iss === issuer
  }

  aud({ aud }: Json, { audience }: Expectations): boolean {
    return listOf(aud).includes(audience)
  }

  /** Of the audiences beside this client. */
  audTrust({ aud }: Json): boolean {
    const { clientId, trustedAudiences = [] } = this.#settings
    const trusted: unknown[] = [clientId, ...trustedAudiences]
    return !listOf(aud).includes(clientId) || listOf(aud).every((name) => trusted.includes(name))
  }

  azp({ aud, azp }: Json): boolean {
    return azp === undefined ? listOf(aud).length <= 1 : azp === this.#settings.clientId
  }

  exp({ exp }: Json): boolean {
    return typeof exp === 'number' && exp > now() - LEEWAY
  }

  nbf({ nbf }: Json): boolean {
    return nbf === undefined || Number(nbf) <= now() + LEEWAY
  }

  iat({ iat }: Json): boolean {
    return typeof iat === 'number'
  }

  iatWindow({ iat }: Json): boolean {
    return typeof iat !== 'number' || (iat > now() - MAX_AGE && iat <= now() + LEEWAY)
  }

  sub({ sub }: Json): boolean {
    return typeof sub === 'string' && sub !== '' && sub.length <= 255
  }

  nonce({ nonce }: Json, { request }: Expectations): boolean {
    return !request?.nonce || nonce === request.nonce
  }

  acr({ acr }: Json, { request }: Expectations): boolean {
    const asked: unknown[] | undefined =
      request?.acr_values?.split(' ') ?? JSON.parse(request?.claims ?? '{}').id_token?.acr?.values
    return !asked || asked.includes(acr)
  }

  authTime({ auth_time }: Json, { request }: Expectations): boolean {
    const maxAge = request?.prompt === 'login' ? '0' : request?.max_age
    return maxAge === undefined || Number(auth_time) >= now() - LEEWAY - Number(maxAge)
  }

  amr({ amr }: Json): boolean {
    return (this.#settings.requiredAmr ?? []).every((method) => listOf(amr).includes(method))
  }
}
