import { asParams } from '../http/request-body.ts'
import type { Claims } from '../messages/messages.ts'
import type { OpContext } from './exchange.ts'

/**
 * Core 6.3.3 merges the parameters beside a request object with those in it. oidc-provider follows RFC 9101, and clears
 * them once it has verified the object. This runs just before that, and makes each outlast its clearing.
 */
export function keepOutsideParams(ctx: OpContext, inside: Claims): void {
  const { request, ...outside } = asParams(ctx.query)
  const { params } = ctx.oidc
  if (!request || !params) return
  for (const [name, value] of Object.entries(outside)) {
    if (name in inside || !(name in params)) continue
    const settle = (): unknown => Object.defineProperty(params, name, { value, writable: true })
    Object.defineProperty(params, name, { get: () => value, set: settle })
  }
}
