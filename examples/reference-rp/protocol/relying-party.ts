import { ensure } from '../refusal.ts'
import type { Json, Params, Settings } from '../settings.ts'
import type { IdTokens } from '../tokens/id-token.ts'
import type { PendingLogin } from './authorization-request.ts'
import type { Callbacks } from './callback.ts'
import type { OpClient, Tokens } from './op-client.ts'
import type { UserInfo } from './userinfo.ts'

export interface User {
  claims: Json
  /** The claims of the first ID token. */
  identity: Json
  tokens: Partial<Tokens>
  sessionState?: string
  account?: number
}

type Uses = { settings: Settings; op: OpClient; callbacks: Callbacks; idTokens: IdTokens; userinfo: UserInfo }

/** From the callback to the user, with no web server around it. */
export class RelyingParty {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async finish(received: Params, pending: PendingLogin | undefined): Promise<User> {
    ensure(pending, 'this browser began no login')
    const { request } = pending
    const params = await this.#uses.callbacks.read(received, request)
    const wanted = request.response_type?.split(' ') ?? []
    const front = wanted.includes('id_token')
      ? await this.#uses.idTokens.validate(params.id_token, request, params)
      : undefined
    if (wanted.includes('code')) {
      const user = await this.userFrom(await this.redeem(params.code, pending), request, front)
      return { ...user, sessionState: params.session_state }
    }
    ensure(front, 'there is no ID token')
    const user = await this.#withMoreClaims(front, { access_token: params.access_token, id_token: params.id_token })
    return { ...user, sessionState: params.session_state }
  }

  redeem(code: string | undefined, { request, verifier }: PendingLogin): Promise<Tokens> {
    ensure(code, 'there is no code')
    return this.#uses.op.grant({
      grant_type: 'authorization_code',
      code,
      redirect_uri: request.redirect_uri ?? '',
      ...(request.resource && { resource: request.resource }),
      ...(request.code_challenge && { code_verifier: verifier }),
    })
  }

  /** `front` holds the claims of an ID token that came through the browser. */
  async userFrom(tokens: Tokens, request: Params, front?: Json): Promise<User> {
    const identity = await this.identityIn(tokens, request, front)
    ensure(!front || this.areSameUser(front, identity), 'the two ID tokens are for different users')
    return this.#withMoreClaims(identity, tokens)
  }

  identityIn({ id_token }: Tokens, request: Params, _front?: Json): Promise<Json> {
    return this.#uses.idTokens.validate(id_token, request)
  }

  areSameUser(front: Json, back: Json): boolean {
    return front.sub === back.sub
  }

  /** A token for the resource is no good at UserInfo. */
  asksUserinfo(): boolean {
    const { callsResource, userinfo = true } = this.#uses.settings
    return userinfo && !callsResource
  }

  async #withMoreClaims(identity: Json, tokens: Partial<Tokens>): Promise<User> {
    const { settings, op, userinfo } = this.#uses
    const { access_token } = tokens
    if (access_token && settings.callsResource) await (await op.get(settings.resource ?? '', access_token)).text()
    const more = access_token && this.asksUserinfo() ? await userinfo.claimsFor(access_token, identity.sub) : {}
    return { claims: { ...identity, ...more }, identity, tokens }
  }
}
