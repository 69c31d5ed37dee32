import { ensure } from '../refusal.ts'
import { type Json, originOf, type Settings } from '../settings.ts'
import type { Discovery } from './discovery.ts'
import type { Http } from './http.ts'

type Uses = { settings: Settings; http: Http; discovery: Discovery }

export class Registration {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** Registers the client, and puts what the OP issued in the settings. */
  async register(): Promise<void> {
    const { settings, http, discovery } = this.#uses
    const responseType = settings.request?.response_type ?? 'code'
    const client: Json = {
      redirect_uris: [`${originOf(settings)}/callback`],
      jwks_uri: `${originOf(settings)}/jwks`,
      response_types: [responseType],
      grant_types: this.grantTypesFor(responseType),
      ...settings.registration,
    }
    const response = await http.fetch(discovery.metadata.registration_endpoint ?? '', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(client),
    })
    ensure(response.ok, `the registration got a ${response.status}`)
    const { client_id, client_secret } = await response.json()
    settings.clientId = client_id
    settings.clientSecret = client_secret
  }

  grantTypesFor(responseType: string): string[] {
    return ['authorization_code', 'refresh_token', ...(responseType.includes('token') ? ['implicit'] : [])]
  }
}
