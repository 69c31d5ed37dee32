import type { Context } from 'koa'
import type { Discovery } from '../protocol/discovery.ts'
import type { OpClient } from '../protocol/op-client.ts'
import { ensure, reasonOf } from '../refusal.ts'
import type { Json, Settings } from '../settings.ts'
import type { ClaimChecks } from '../tokens/claims.ts'
import type { Header, Signatures } from '../tokens/signature.ts'
import type { Routes } from '../web/pages.ts'
import type { Bindings } from './bindings.ts'

type Uses = {
  settings: Settings
  discovery: Discovery
  op: OpClient
  signatures: Signatures
  claims: ClaimChecks
  bindings: Bindings
}

/** An API on the same checks as the RP. */
export class OrdersApi {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  routes(): Routes {
    return { '/orders': (ctx) => this.#answer(ctx) }
  }

  /** A workload's platform does not type its tokens. */
  hasRightType({ typ }: Header): boolean {
    return Boolean(this.#uses.settings.subject) || typ === 'at+jwt' || typ === 'application/at+jwt'
  }

  checkPolicy(claims: Json): void {
    const { settings, discovery, claims: checks } = this.#uses
    const { audience, subject, scope } = settings
    checks.check(claims, { issuer: discovery.metadata.issuer, audience }, ['aud'])
    ensure(!subject || this.isTrusted(String(claims.sub), subject), 'the subject is not trusted')
    ensure(!scope || this.grants(claims.scope, scope), 'the token lacks the scope')
  }

  isTrusted(sub: string, trusted: string): boolean {
    return sub === trusted
  }

  grants(granted: unknown, needed: string): boolean {
    return String(granted).split(' ').includes(needed)
  }

  async #answer(ctx: Context): Promise<void> {
    const { settings, bindings } = this.#uses
    try {
      const token = ctx.get('authorization').split(' ')[1] ?? ''
      const claims = await (settings.introspects ? this.#introspect(token) : this.#read(token))
      this.checkPolicy(claims)
      await bindings.check(ctx, token, claims.cnf ?? {})
      ctx.body = { orders: [] }
    } catch (error) {
      ctx.body = { error: 'invalid_token', error_description: reasonOf(error) }
      ctx.status = 401
    }
  }

  async #introspect(token: string): Promise<Json> {
    const claims = await (await this.#uses.op.post('introspection_endpoint', { token })).json()
    ensure(claims.active, 'the token is not active')
    return claims
  }

  async #read(token: string): Promise<Json> {
    const { discovery, signatures, claims: checks } = this.#uses
    const { header, claims } = await signatures.verify(token, signatures.registeredAlg('id_token'))
    ensure(this.hasRightType(header), 'the token is no access token')
    checks.check(claims, { issuer: discovery.metadata.issuer }, ['iss', 'exp', 'nbf', 'iat'])
    return claims
  }
}
