import { randomBytes } from 'node:crypto'
import { isDeepStrictEqual } from 'node:util'
import type Provider from 'oidc-provider'
import type { KoaContextWithOIDC } from 'oidc-provider'
import type { Grantee } from '../lookalikes/lookalike.ts'
import { idTokenAlg } from '../messages/client.ts'
import { draftFields, sealedFields } from '../messages/fields.ts'
import {
  type Channel,
  type Claims,
  type Fault,
  type Hook,
  isShared,
  type JwtDraft,
  type LoginContext,
  type Messages,
  type Params,
} from '../messages/messages.ts'
import { type Endpoint, newEvent, type OpEvent } from '../state/events.ts'
import type { Login } from '../state/login.ts'
import type { JwtFormat } from '../tokens/drafts.ts'
import { seal } from '../tokens/seal.ts'
import { hashClaims } from '../tokens/token-hash.ts'
import type { Core } from './core.ts'
import { opUrl, ROUTES, tenantIssuer } from './urls.ts'

type JwtName = { [Name in keyof Messages]: Messages[Name] extends JwtDraft ? Name : never }[keyof Messages]

/** One request and its response. Every message leaves through `send` or `sendJwt`, with or without a fault. */
export class Exchange {
  readonly core: Core
  readonly provider: Provider
  readonly event: OpEvent
  login?: Login
  /** In place of the login's. */
  fault?: Fault
  channel: Channel = 'back'

  constructor(core: Core, provider: Provider, event: OpEvent) {
    this.core = core
    this.provider = provider
    this.event = event
  }

  /** A request of the OP's own, for the same login. */
  outbound(endpoint: Endpoint, url: string): Exchange {
    return Object.assign(new Exchange(this.core, this.provider, newEvent(endpoint, 'POST', url)), { login: this.login })
  }

  async send<Name extends Exclude<keyof Messages, JwtName>>(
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

  /** `hashed` holds the values behind claims such as `c_hash`. */
  async sendJwt(name: JwtName, claims: Claims, format: JwtFormat, hashed: Params = {}): Promise<string | undefined> {
    const { drafts, client } = this.core
    return this.sendDraft(
      name,
      await drafts.valid(client, { ...claims, ...hashClaims(hashed, format.alg) }, format),
      hashed,
    )
  }

  async sendDraft(name: JwtName, valid: JwtDraft, hashed: Params = {}): Promise<string | undefined> {
    const validFields = draftFields(valid)
    const hook = this.#hook(name)
    const draft = hook ? await hook(valid, this.#context()) : valid
    // A hash claim follows a change of algorithm, or it would be a second defect.
    for (const [claim, hash] of Object.entries(hashClaims(hashed, draft.signer.alg))) {
      if (draft.claims[claim] === valid.claims[claim]) draft.claims[claim] = hash
    }
    // So does an nbf that would come after the fault's exp.
    const { nbf, exp, iat } = draft.claims
    if (nbf === valid.claims.nbf && typeof exp === 'number' && exp < Number(nbf))
      draft.claims.nbf = Math.min(exp, Number(iat))
    const { token, inner } = await seal(draft)
    if (typeof draft.claims.sub === 'string' && name !== 'accessToken') this.login?.subjects.add(draft.claims.sub)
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

  get grantee(): Grantee {
    const { persona: user, sid, openedAt: signedInAt, request = {} } = this.login ?? {}
    return { issuer: this.provider.issuer, clientId: this.core.client.client_id, user, sid, signedInAt, request }
  }

  /** The claims of oidc-provider's ID token, with those that the lookalike and the config add. */
  idTokenClaims(issued: Claims): Claims {
    const { client, policy, extraClaims, lookalike } = this.core
    const added = lookalike?.idToken(this.grantee, issued)
    const sid = client.backchannel_logout_uri || client.frontchannel_logout_uri ? this.login?.sid : added?.sid
    return { ...added, ...issued, sid, amr: policy.requiredAmr ?? added?.amr, ...extraClaims }
  }

  #hook<Name extends keyof Messages>(name: Name): Hook<Messages[Name]> | undefined {
    const fault = isShared(name) ? this.core.sharedFault : (this.fault ?? this.login?.fault)
    return fault?.[name] as Hook<Messages[Name]> | undefined
  }

  #record(name: keyof Messages, hooked: boolean, valid: Claims, sent: Claims): void {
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
      main: { issuer: core.issuer, authorizationEndpoint: core.layout.urlOf(core.issuer, 'authorization') },
      notes: login?.notes,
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
    const client = await Client.find(clientId)
    if (!client) throw new Error(`the client ${clientId} is not registered`)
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
