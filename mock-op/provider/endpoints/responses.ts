import { definedParams } from '../../http/pages.ts'
import { readBody } from '../../http/request-body.ts'
import type { Params } from '../../messages/messages.ts'
import type { OpContext } from '../exchange.ts'

export function show(ctx: OpContext, html: string, status = 200): void {
  ctx.remove('Location')
  ctx.status = status
  ctx.type = 'html'
  ctx.body = html
}

export function redirect(ctx: OpContext, url: string): void {
  ctx.status = 303
  ctx.set('Location', url)
  ctx.body = ''
}

/** A cross-site POST comes without the SameSite cookie that names the login. The GET that follows has it. */
export async function repeatAsGet(ctx: OpContext): Promise<void> {
  redirect(ctx, `${ctx.mountPath}${ctx.path}?${new URLSearchParams(await readBody(ctx.req))}`)
}

export function withQuery(url: string, params: Params): string {
  const query = new URLSearchParams(definedParams(params)).toString()
  return query ? `${url}${url.includes('?') ? '&' : '?'}${query}` : url
}
