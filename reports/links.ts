import { printable } from './plain-text.ts'

const percentEncoded = (char: string): string => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`

/** An http(s) URL in a form that is safe in HTML, Markdown and SARIF alike. Anything else gets no link. */
export function webUrl(text: string): string | undefined {
  if (!URL.canParse(text)) return undefined
  const { protocol, host, pathname, search, hash } = new URL(text)
  if (!/^https?:$/.test(protocol) || !/^[\w.:-]+$/.test(host)) return undefined
  const safe = (part: string): string => part.replace(/%(?![\da-f]{2})|[^\w.~:/?@!&*+,;=%-]/gi, percentEncoded)
  return `${protocol}//${host}${safe(pathname + search)}${hash && `#${safe(hash.slice(1))}`}`
}

/** A path as a relative URL, unless it is absolute, has a scheme or leaves its folder. */
export function relativeUrl(path: string): string | undefined {
  const segments = printable(path.replaceAll('\\', '/'))
    .split('/')
    .filter((segment) => segment !== '.')
  if (segments.some((segment) => segment === '' || segment === '..') || segments[0]?.includes(':')) return undefined
  return segments.map(encodeURIComponent).join('/') || undefined
}
