import { page } from '../../http/pages.ts'
import { isRedirectOrigin } from '../../messages/redirect-uris.ts'
import type { Handler } from '../exchange.ts'
import { ROUTES } from '../urls.ts'
import { show } from './responses.ts'

const OTHER_FRAME_HEADER = 'x-other-frame'

/**
 * The check_session_iframe of Session Management 3.2. It asks the server and not a cookie, which a cross-site frame
 * may not see. That also puts each poll in the log.
 */
export const checkSessionFrame: Handler = async (ctx) => {
  // A sandboxed frame has an origin of its own. It tells the page and each of its frames, and then this one.
  const script = `const OTHER_FRAME = '<script>for (const to of [top, ...Array.from({ length: top.length }, (_, n) => top[n])]) if (to !== parent) to.postMessage("changed", "*"); parent.postMessage("sent", "*")<' + '/script>'
let last
const ask = (params) => fetch('.${ROUTES.sessionStatus}?' + new URLSearchParams(params))
addEventListener('message', async ({ data, origin, source }) => {
  if (origin === 'null') return void ask({ ...last, forged: 1 })
  last = { message: data, origin }
  const response = await ask(last)
  source.postMessage(await response.text(), origin)
  if (response.headers.has('${OTHER_FRAME_HEADER}') && length === 0)
    document.documentElement.append(Object.assign(document.createElement('iframe'), { sandbox: 'allow-scripts', srcdoc: OTHER_FRAME }))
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
  exchange.event.params = { status: ctx.query.forged ? 'forged' : status }
  if (exchange.login?.fault.settings?.hasOtherFrame) ctx.set(OTHER_FRAME_HEADER, '1')
  ctx.set('Cache-Control', 'no-store')
  ctx.body = status
}
