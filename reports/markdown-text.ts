import { webUrl } from './links.ts'
import { oneLine, shortened } from './plain-text.ts'

const MAX_LENGTH = 1000

// GitHub finds mentions, references, links, emoji and maths after it has undone escapes, but never in code.
const LIVE_ON_GITHUB = /[@$]|#\d|gh-\d|:\/\/|www\.|:[\w+-]+:/i

const clean = (text: string): string => oneLine(shortened(text, MAX_LENGTH))

const fenceFor = (text: string, least: number): string =>
  '`'.repeat((text.match(/`+/g) ?? []).reduce((length, run) => Math.max(length, run.length + 1), least))

const escaped = (text: string): string => text.replace(/[\\`*_[\]<>&|~#!]/g, '\\$&')

// A pipe ends a table cell even inside code, so it goes between two spans.
const spans = (text: string): string =>
  text
    .split('|')
    .map((part) => {
      const padding = /^`|`$/.test(part) ? ' ' : ''
      return part && [fenceFor(part, 1), part, fenceFor(part, 1)].join(padding)
    })
    .join('\\|')

export const code = (text: string): string => spans(clean(text))

/** Text for the middle of a line or for a table cell. */
export const prose = (text: string): string =>
  clean(text)
    .split(' ')
    .map((word) => (LIVE_ON_GITHUB.test(word) ? spans(word) : escaped(word)))
    .join(' ')

export function link(label: string, url: string): string {
  const href = webUrl(url)
  return href && href.length <= MAX_LENGTH ? `[${prose(label)}](${href})` : `${prose(label)} ${code(url)}`
}

export function codeBlock(lines: string[]): string {
  const text = lines.map(clean).join('\n')
  const fence = fenceFor(text, 3)
  return `${fence}sh\n${text}\n${fence}`
}
