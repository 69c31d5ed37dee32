import { ensure } from '../refusal.ts'
import type { Params, Settings } from '../settings.ts'
import type { ClientAuthentication } from './client-authentication.ts'
import type { Discovery, Metadata } from './discovery.ts'
import type { Dpop } from './dpop.ts'
import type { Call, Http } from './http.ts'

export interface Tokens {
  access_token: string
  token_type: string
  expires_in?: number
  id_token?: string
  refresh_token?: string
  scope?: string
}

type Endpoint = Extract<keyof Metadata, `${string}_endpoint`>

export const FORM = { 'content-type': 'application/x-www-form-urlencoded' }

type Uses = { settings: Settings; http: Http; discovery: Discovery; authentication: ClientAuthentication; dpop: Dpop }

/** The RP's side of the back channel. */
export class OpClient {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async grant(params: Params): Promise<Tokens> {
    return this.tokensIn(await this.post('token_endpoint', params))
  }

  async tokensIn(response: Response): Promise<Tokens> {
    ensure(response.ok, `the token endpoint answered ${response.status}`)
    const tokens: Tokens = await response.json()
    ensure(this.isUsable(tokens), `the token response is of no use, with the type ${tokens.token_type}`)
    return tokens
  }

  isUsable({ token_type }: Tokens): boolean {
    return /^(bearer|dpop)$/i.test(token_type)
  }

  userinfo(accessToken: string): Promise<Response> {
    return this.get(this.urlOf('userinfo_endpoint'), accessToken)
  }

  get(url: string, accessToken: string): Promise<Response> {
    const { settings, http, dpop } = this.#uses
    return settings.dpop
      ? dpop.call(url, async () => ({}), accessToken)
      : http.fetch(url, { headers: { authorization: `Bearer ${accessToken}` } })
  }

  /** An authenticated request. */
  async post(endpoint: Endpoint, params: Params): Promise<Response> {
    const { settings, http, dpop, authentication } = this.#uses
    const url = this.urlOf(endpoint)
    const init = async (): Promise<Call> => {
      const { fields, headers } = await authentication.for(url)
      const body = new URLSearchParams({ ...params, ...fields }).toString()
      return { method: 'POST', headers: { ...FORM, ...headers }, body }
    }
    return endpoint === 'token_endpoint' && settings.dpop ? dpop.call(url, init) : http.fetch(url, await init())
  }

  urlOf(endpoint: Endpoint): string {
    const { metadata } = this.#uses.discovery
    const url = metadata.mtls_endpoint_aliases?.[endpoint] ?? metadata[endpoint]
    ensure(url, `the provider has no ${endpoint}`)
    return url
  }
}
