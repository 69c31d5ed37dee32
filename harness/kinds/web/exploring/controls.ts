import { type HTMLElement, parse } from 'node-html-parser'
import { squeezed } from '../../../../reports/plain-text.ts'

const MAX_HTML = 1_000_000
const MAX_LABEL = 60

export const CLICKABLE = 'a[href], button, input[type=submit], [role=button]'

export function parsePage(html: string): HTMLElement {
  const root = parse(html.slice(0, MAX_HTML))
  for (const unseen of root.querySelectorAll('head, script, style, template, [hidden]')) unseen.remove()
  return root
}

export const labelOf = (element: HTMLElement): string => squeezed(element.text || (element.getAttribute('value') ?? ''))

/** Nothing for a value that both drivers could not read alike. */
export const byAttribute = (name: string, value: string | undefined, operator = '='): string | undefined =>
  value && /^[\w./:[\]-]+$/.test(value) ? `[${name}${operator}"${value}"]` : undefined

/** A selector that finds this element first. Its label is preferred, since people read the config. */
export function selectorFor(element: HTMLElement, page: HTMLElement): string | undefined {
  const label = labelOf(element)
  const first = page.querySelectorAll(CLICKABLE).find((it) => labelOf(it).toLowerCase().includes(label.toLowerCase()))
  if (first === element && label.length <= MAX_LABEL && /^\p{L}[^>]*$/u.test(label)) return `text=${label}`
  const tag = element.tagName.toLowerCase()
  const action = byAttribute('action', element.closest('form')?.getAttribute('action'))
  const candidates = [
    byAttribute('id', element.getAttribute('id')),
    byAttribute('href', element.getAttribute('href')?.replace(/[?#].*/, ''), '^='),
    byAttribute('name', element.getAttribute('name')),
  ].flatMap((attribute) => (attribute ? tag + attribute : []))
  return [...candidates, `form${action ?? ''} ${tag}[type="submit"]`, `form${action ?? ''} ${tag}`].find(
    (selector) => page.querySelector(selector) === element,
  )
}
