import { escapeHtml } from '../../base/escape-html.ts'
import type { Params } from '../messages/messages.ts'

export const page = (title: string, body: string): string =>
  `<!doctype html><html lang="en"><meta charset="utf-8"><title>${escapeHtml(title)}</title>` +
  `<link rel="icon" href="data:,">${body}</html>`

export const noticePage = (text: string): string =>
  page('Mock OpenID Provider', `<h1>Mock OpenID Provider</h1><p>${escapeHtml(text)}</p>`)

export const definedParams = (params: Params): [string, string][] =>
  Object.entries(params).filter((entry): entry is [string, string] => entry[1] !== undefined)

export const hiddenInputs = (params: Params): string =>
  definedParams(params)
    .map(([name, value]) => `<input type="hidden" name="${escapeHtml(name)}" value="${escapeHtml(value)}">`)
    .join('')

export const formPostPage = (action: string, params: Params): string =>
  page(
    'Continuing',
    `<form method="post" action="${escapeHtml(action)}">${hiddenInputs(params)}</form>` +
      '<script>document.forms[0].submit()</script>',
  )

/** Posts the message to the page that opened or framed this one, if that has the origin. */
export const messagePage = (message: unknown, origin: string): string =>
  page(
    'Continuing',
    `<script data-message="${escapeHtml(JSON.stringify(message))}" data-origin="${escapeHtml(origin)}">` +
      'const { message, origin: to } = document.currentScript.dataset; (opener ?? parent).postMessage(JSON.parse(message), to)</script>',
  )

/** `response_mode=web_message`, as Auth0's SDK asks for it from a popup or a frame. */
export const webMessagePage = (redirectUri: string, response: object): string =>
  messagePage({ type: 'authorization_response', response }, new URL(redirectUri).origin)
