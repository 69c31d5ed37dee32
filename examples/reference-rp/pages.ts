import type { Json } from './settings.ts'

export const escapeHtml = (text: unknown): string =>
  String(text).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`)

export const page = (body: string): string =>
  '<!doctype html><html lang="en"><meta charset="utf-8"><title>Reference RP</title><link rel="icon" href="data:,">' +
  `<body style="font-family:sans-serif;margin:3rem"><h1>Reference RP</h1>${body}</body></html>`

export const profile = ({ name, email, sub }: Json): string =>
  `<p>Signed in as ${escapeHtml(name ?? sub)}</p><p>${escapeHtml(email ?? '')}</p>`

export const SIGNED_OUT = '<p>Not signed in. <a href="/login">Sign in</a></p>'

/** A fragment never reaches the server, so the page posts it back. */
export const RELAY_FRAGMENT = `<form method="post" action="/callback"></form><script>
for (const [name, value] of new URLSearchParams(location.hash.slice(1)))
  document.forms[0].append(Object.assign(document.createElement('input'), { type: 'hidden', name, value }))
document.forms[0].submit()
</script>`
