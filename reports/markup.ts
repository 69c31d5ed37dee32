import { printable } from './plain-text.ts'

/** Text that is already HTML or XML. A result is JSON, so it can never hold one. */
export class Markup {
  readonly source: string

  constructor(source: string) {
    this.source = source
  }
}

export type Content = Markup | string | number | false | undefined | Content[]

const NOT_PLAIN_ASCII = /[^ -~]/
const SPECIAL = /[&<>"'\n]/g
const ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&#39;',
  '\n': '&#10;',
}

const entityOf = (char: string): string => ENTITIES[char] ?? ''

function render(content: Content): string {
  if (content instanceof Markup) return content.source
  if (Array.isArray(content)) return content.reduce<string>((source, part) => source + render(part), '')
  if (content === false || content === undefined) return ''
  const text = String(content)
  return (NOT_PLAIN_ASCII.test(text) ? printable(text) : text).replace(SPECIAL, entityOf)
}

/** A template tag for HTML and XML that escapes every value, for text and for quoted attributes. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((source, part, index) => source + render(values[index - 1]) + part))
}
