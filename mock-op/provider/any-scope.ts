import type Provider from 'oidc-provider'
import { exchangeOf, type OpContext } from './exchange.ts'

type Request = OpContext['oidc'] & { ctx: OpContext }

/**
 * oidc-provider drops the scopes that it was not told of, and offline_access unless there is prompt=consent. The mock
 * cannot know an app's scopes, and Core 11 lets an OP have other grounds for offline access.
 */
export function grantAnyScope(provider: Provider): void {
  Object.defineProperty(provider.OIDCContext.prototype, 'requestParamOIDCScopes', {
    get(this: Request): Set<string> {
      const isOffline = exchangeOf(this.ctx).login?.asksOfflineAccess && this.client?.grantTypeAllowed('refresh_token')
      return new Set([...this.requestParamScopes, ...(isOffline ? ['offline_access'] : [])])
    },
  })
}
