import { text } from 'node:stream/consumers'
import type { Context } from 'koa'
import type { User } from '../protocol/relying-party.ts'

export const escapeHtml = (text: unknown): string =>
  String(text).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)

const page = (body: string): string =>
  '<!doctype html><html lang="en"><meta charset="utf-8"><title>Reference RP</title><link rel="icon" href="data:,">' +
  `<body style="font-family:sans-serif;margin:3rem"><h1>Reference RP</h1>${body}</body></html>`

export const profile = ({ claims: { name, email, sub }, account }: User): string =>
  `<p>Signed in as ${escapeHtml(name ?? sub)}</p><p>${escapeHtml(email ?? '')}</p><p>${account ? `#${account}` : ''}</p>`

export const SIGNED_OUT = '<p>Not signed in. <a href="/login">Sign in</a></p>'

/** A fragment never reaches the server, so the page posts it back. */
export const RELAY_FRAGMENT = `<form method="post" action="/callback"></form><script>
for (const [name, value] of new URLSearchParams(location.hash.slice(1)))
  document.forms[0].append(Object.assign(document.createElement('input'), { type: 'hidden', name, value }))
document.forms[0].submit()
</script>`

/** Polls the OP's frame, and tells the server when the session there has changed. */
export const sessionMonitor = (
  frame: string,
  message: string,
): string => `<iframe hidden src="${escapeHtml(frame)}" data-message="${escapeHtml(message)}"></iframe><script>
const op = document.querySelector('iframe')
const origin = new URL(op.src).origin
op.onload = () => setInterval(() => op.contentWindow.postMessage(op.dataset.message, origin), 400)
addEventListener('message', (event) => event.origin === origin && event.data === 'changed' && fetch('/session-changed'))
</script>`

export type Routes = Record<string, (ctx: Context) => unknown>

export async function paramsOf(ctx: Context): Promise<Record<string, string>> {
  return Object.fromEntries(new URLSearchParams(ctx.method === 'POST' ? await text(ctx.req) : ctx.querystring))
}

export function show(ctx: Context, body: string, status = 200): void {
  ctx.status = status
  ctx.body = page(body)
}
