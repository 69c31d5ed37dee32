import { createLocalJWKSet, decodeJwt, type JSONWebKeySet, jwtVerify } from 'jose'
import { membersOf, textOf } from '../../base/members.ts'
import { messageOf } from '../../base/setup-error.ts'
import type { Fetch } from '../http/outbound.ts'
import type { ClientMetadata } from '../messages/client.ts'
import type { Claims } from '../messages/messages.ts'
import { opUrl, ROUTES } from '../provider/urls.ts'

/** What the RP's entity configuration says. */
export interface RpConfiguration {
  /** Its federation keys. */
  jwks: JSONWebKeySet
  metadata: Claims
}

interface Registry {
  client: ClientMetadata
  register(client: ClientMetadata): Promise<void>
  fetch: Fetch
}

export const NO_RP_CONFIGURATION = "the RP's entity configuration cannot be used"

/** The RP as a member of the federation. The anchor vouches for whatever keys it shows at its entity ID. */
export class Member {
  readonly #core: () => Registry
  #admitted?: Promise<RpConfiguration>

  constructor(core: () => Registry) {
    this.#core = core
  }

  /** Fetches its configuration, once for each of its starts. */
  admitted(): Promise<RpConfiguration> {
    this.#admitted ??= this.#fetch().catch((error) => {
      this.forget()
      throw new Error(`${NO_RP_CONFIGURATION} (${messageOf(error)})`)
    })
    return this.#admitted
  }

  /** For a configuration that it has posted. */
  async register(jwt: string): Promise<RpConfiguration> {
    const configuration = await this.#admit(jwt)
    this.#admitted = Promise.resolve(configuration)
    return configuration
  }

  forget(): void {
    this.#admitted = undefined
  }

  async #fetch(): Promise<RpConfiguration> {
    const url = opUrl(this.#core().client.client_id, ROUTES.entityConfiguration)
    return this.#admit(await this.#read(url))
  }

  async #read(url: string): Promise<string> {
    const response = await this.#core().fetch(url)
    if (!response.ok) throw new Error(`${url} answered ${response.status}`)
    return (await response.text()).trim()
  }

  /** Only the keys come from the RP. All else is as the config has it, which the OP's own metadata follows. */
  async #admit(jwt: string): Promise<RpConfiguration> {
    const core = this.#core()
    const { client_id } = core.client
    const { jwks, metadata: byType } = decodeJwt<{ jwks: JSONWebKeySet }>(jwt)
    await jwtVerify(jwt, createLocalJWKSet(jwks), { issuer: client_id, subject: client_id, clockTolerance: 60 })
    const metadata = membersOf(membersOf(byType).openid_relying_party)
    const keys = await this.#keysIn(metadata, jwks)
    if (keys) await core.register({ ...core.client, jwks: undefined, jwks_uri: undefined, ...keys })
    else if (!core.client.client_secret)
      throw new Error('its openid_relying_party has no jwks, jwks_uri or signed_jwks_uri')
    return { jwks, metadata }
  }

  async #keysIn(metadata: Claims, jwks: JSONWebKeySet): Promise<Pick<ClientMetadata, 'jwks' | 'jwks_uri'> | undefined> {
    const [{ keys }, jwks_uri, signed] = [
      membersOf(metadata.jwks),
      textOf(metadata.jwks_uri),
      textOf(metadata.signed_jwks_uri),
    ]
    if (Array.isArray(keys)) return { jwks: { keys } }
    if (jwks_uri) return { jwks_uri }
    if (!signed) return undefined
    const { payload } = await jwtVerify<JSONWebKeySet>(await this.#read(signed), createLocalJWKSet(jwks))
    return { jwks: { keys: payload.keys } }
  }
}
