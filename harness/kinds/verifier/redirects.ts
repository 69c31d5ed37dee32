import type { Claims } from '../../../mock-op/messages/messages.ts'

/** A shorter value is a word, and no secret. */
const SECRET = /[\w.~%+-]{8,}/g

/** Those of the query and of the fragment. */
export function paramsOf(url = ''): Claims {
  const { search = '', hash = '' } = URL.parse(url) ?? {}
  return Object.fromEntries([...new URLSearchParams(search), ...new URLSearchParams(hash.slice(1))])
}

/** The URL with another value of the same form for each that only the wallet was told, and that is not in `known`. */
export function withOtherSecrets(url: string, known: string): string {
  const { origin, pathname, search, hash } = new URL(url)
  const other = (secret: string): string =>
    secret.replace(/%..|[a-z\d]/gi, (it) => (it.length > 1 ? it : it === '1' ? '2' : '1'))
  return origin + (pathname + search + hash).replace(SECRET, (it) => (known.includes(it) ? it : other(it)))
}

/** The URL without those values. */
export function withoutSecrets(url: string, known: string): string {
  const isSecret = (text: string): boolean => (text.match(SECRET) ?? []).some((it) => !known.includes(it))
  const kept = (text: string, separator: string): string =>
    text
      .split(separator)
      .filter((part) => !isSecret(part))
      .join(separator)
  const { origin, pathname, search, hash } = new URL(url)
  const [query, fragment] = [search, hash].map((part) => kept(part.slice(1), '&'))
  return `${origin}${kept(pathname, '/')}${query && `?${query}`}${fragment && `#${fragment}`}`
}
