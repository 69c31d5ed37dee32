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
