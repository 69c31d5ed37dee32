import { ensure } from '../refusal.ts'
import type { Json, Settings } from '../settings.ts'
import type { IdTokens } from '../tokens/id-token.ts'
import type { OpClient, Tokens } from './op-client.ts'
import type { User } from './relying-party.ts'
import type { UserInfo } from './userinfo.ts'

type Uses = { settings: Settings; op: OpClient; idTokens: IdTokens; userinfo: UserInfo }

export class Refresh {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async renew(user: User): Promise<User> {
    const refresh_token = user.tokens.refresh_token ?? ''
    const tokens = await this.#uses.op.grant({ grant_type: 'refresh_token', refresh_token })
    const claims = await this.claimsIn(tokens)
    if (claims) {
      ensure(this.hasSameSubject(claims, user.identity), 'the refreshed ID token is for another user')
      ensure(this.hasSameAudience(claims, user.identity), 'the refreshed ID token has other audiences')
      ensure(this.hasNoOtherNonce(claims, user.identity), 'the refreshed ID token has another nonce')
    }
    const { settings, userinfo } = this.#uses
    const more = settings.userinfoAfterRefresh ? await userinfo.claimsFor(tokens.access_token, user.identity.sub) : {}
    return { ...user, claims: { ...user.claims, ...more, ...claims }, tokens: this.tokensAfter(user.tokens, tokens) }
  }

  /** What the response leaves out stays. */
  tokensAfter(old: Partial<Tokens>, tokens: Tokens): Partial<Tokens> {
    return { ...old, ...tokens }
  }

  /** A refresh need not bring an ID token. */
  async claimsIn({ id_token }: Tokens): Promise<Json | undefined> {
    return id_token ? this.#uses.idTokens.validate(id_token) : undefined
  }

  hasSameSubject(claims: Json, first: Json): boolean {
    return claims.sub === first.sub
  }

  hasSameAudience(claims: Json, first: Json): boolean {
    return JSON.stringify(claims.aud) === JSON.stringify(first.aud)
  }

  hasNoOtherNonce({ nonce }: Json, first: Json): boolean {
    return nonce === undefined || nonce === first.nonce
  }
}
