import { randomBytes } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import type Provider from 'oidc-provider'
import type { KoaContextWithOIDC } from 'oidc-provider'
import { idTokenAlg } from './client.ts'
import { type Core, opUrl, ROUTES, tenantIssuer } from './core.ts'
import type { JwtFormat } from './drafts.ts'
import type { OpEvent } from './events.ts'
import { draftFields, sealedFields } from './fields.ts'
import type { Login } from './login.ts'
import {
  type Channel,
  type Claims,
  type Hook,
  isShared,
  type JwtDraft,
  type LoginContext,
  type MessageName,
  type Messages,
} from './messages.ts'
import { seal } from './seal.ts'
import { tokenHash } from './token-hash.ts'

type JwtName = { [Name in MessageName]: Messages[Name] extends JwtDraft ? Name : never }[MessageName]

/** One request and its response. Every message leaves through `send` or `sendJwt`, with or without a fault. */
export class Exchange {
  readonly core: Core
  readonly provider: Provider
  readonly event: OpEvent
  login?: Login
  channel: Channel = 'back'

  constructor(core: Core, provider: Provider, event: OpEvent) {
    this.core = core
    this.provider = provider
    this.event = event
  }

  async send<Name extends Exclude<MessageName, JwtName>>(
    name: Name,
    message: Messages[Name],
    fieldsOf: (message: Messages[Name]) => Claims,
  ): Promise<Messages[Name]> {
    const valid = fieldsOf(message)
    const hook = this.#hook(name)
    const sent = hook ? await hook(message, this.#context()) : message
    this.#record(name, hook !== undefined, valid, fieldsOf(sent))
    return sent
  }

  /** `hashed` holds the values behind claims such as `c_hash`, which must follow a change of algorithm. */
  async sendJwt(
    name: JwtName,
    claims: Claims,
    format: JwtFormat,
    hashed: Record<string, string | undefined> = {},
  ): Promise<string | undefined> {
    const hashesFor = (alg: string): Claims =>
      Object.fromEntries(
        Object.entries(hashed).flatMap(([claim, value]) => (value ? [[claim, tokenHash(value, alg)]] : [])),
      )
    const hashes = hashesFor(format.alg)
    const valid = await this.core.drafts.valid(this.core.client, { ...claims, ...hashes }, format)
    const validFields = draftFields(valid)
    const hook = this.#hook(name)
    const draft = hook ? await hook(valid, this.#context()) : valid
    for (const [claim, hash] of Object.entries(hashesFor(draft.signer.alg))) {
      if (draft.claims[claim] === hashes[claim]) draft.claims[claim] = hash
    }
    const { token, inner } = await seal(draft)
    if (typeof draft.claims.sub === 'string') this.login?.subjects.add(draft.claims.sub)
    this.#record(name, hook !== undefined, validFields, sealedFields(draft, inner))
    return token
  }

  get idTokenFormat(): JwtFormat {
    const { client } = this.core
    return {
      alg: idTokenAlg(client),
      encryptionAlg: client.id_token_encrypted_response_alg,
      encryptionEnc: client.id_token_encrypted_response_enc,
    }
  }

  /** The claims of oidc-provider's ID token, with those that the config adds. */
  idTokenClaims(issued: Claims): Claims {
    return { ...issued, amr: this.core.policy.requiredAmr, ...this.core.extraClaims }
  }

  #hook<Name extends MessageName>(name: Name): Hook<Messages[Name]> | undefined {
    const fault = isShared(name) ? this.core.sharedFault : this.login?.fault
    return fault?.[name] as Hook<Messages[Name]> | undefined
  }

  #record(name: MessageName, hooked: boolean, valid: Claims, sent: Claims): void {
    const changed = hooked && !isDeepStrictEqual(valid, sent)
    this.event.sent.push({ name, channel: this.channel, hooked, changed, valid: changed ? valid : sent, sent })
  }

  #context(): LoginContext {
    const { core, provider } = this
    // Hooks on shared messages are typed to use only the members that need no login.
    const login = this.login as Login
    return {
      now: Math.floor(Date.now() / 1000),
      issuer: provider.issuer,
      client: core.client,
      policy: core.policy,
      keys: core.keys,
      url: (path) => opUrl(provider.issuer, path),
      tenant: (name) => tenantIssuer(core.issuer, name),
      persona: login?.persona,
      stranger: login?.stranger,
      request: login?.request,
      channel: this.channel,
      accessToken: () => this.#accessToken(login),
      seal: async (draft) => (await seal(draft)).token ?? '',
      encryptionFor: (alg, enc) => core.drafts.encryption(core.client, alg, enc),
      serveClaims: (jwt) => {
        const access_token = randomBytes(24).toString('base64url')
        core.logins.bind(login, access_token)
        core.servedClaims.set(login, (core.servedClaims.get(login) ?? new Map()).set(access_token, jwt))
        return { endpoint: opUrl(core.issuer, ROUTES.claims), access_token }
      },
    }
  }

  async #accessToken(login: Login): Promise<string> {
    const { AccessToken, Client, Grant } = this.provider
    const [accountId, clientId, scope] = [login.persona.sub, this.core.client.client_id, 'openid profile email']
    const grant = new Grant({ accountId, clientId })
    grant.addOIDCScope(scope)
    const client = (await Client.find(clientId)) as InstanceType<typeof Client>
    const token = await new AccessToken({
      accountId,
      client,
      scope,
      grantId: await grant.save(),
      gty: 'implicit',
    }).save()
    this.core.logins.bind(login, token)
    return token
  }
}

export type OpContext = KoaContextWithOIDC

export const exchangeOf = (ctx: Pick<OpContext, 'state'>): Exchange => ctx.state.exchange

/** An endpoint's middleware. `next` runs oidc-provider, whose response the handler may then rewrite. */
export type Handler = (ctx: OpContext, exchange: Exchange, next: () => Promise<unknown>) => Promise<void>
