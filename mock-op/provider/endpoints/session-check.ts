import { page } from '../../http/pages.ts'
import { isRedirectOrigin } from '../../messages/redirect-uris.ts'
import type { Handler } from '../exchange.ts'
import { ROUTES } from '../urls.ts'
import { show } from './responses.ts'

/**
 * The check_session_iframe of Session Management 3.2. It asks the server and not a cookie, which a cross-site frame
 * may not see. That also puts each poll in the log.
 */
export const checkSessionFrame: Handler = async (ctx) => {
  const script = `addEventListener('message', async ({ data, origin, source }) => {
  const response = await fetch('.${ROUTES.sessionStatus}?' + new URLSearchParams({ message: data, origin }))
  source.postMessage(await response.text(), origin)
})`
  show(ctx, page('Session check', `<script>${script}</script>`))
}

export const sessionStatus: Handler = async (ctx, exchange) => {
  const { client, logins } = exchange.core
  const [clientId, sessionState, more] = String(ctx.query.message).split(' ')
  const isFromRp = clientId === client.client_id && isRedirectOrigin(client, String(ctx.query.origin))
  exchange.login = logins.find(sessionState)
  exchange.event.fromBrowser = true
  const status =
    !isFromRp || !sessionState || more !== undefined
      ? 'error'
      : !exchange.login || exchange.login.hasEnded
        ? 'changed'
        : 'unchanged'
  exchange.event.params = { status }
  ctx.set('Cache-Control', 'no-store')
  ctx.body = status
}
