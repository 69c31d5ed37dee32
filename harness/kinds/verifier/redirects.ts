import type { Claims } from '../../../mock-op/messages/messages.ts'

/** A shorter value is a word, and no secret. */
const SECRET = /[\w.~%+-]{8,}/g

/** Those of the query and of the fragment. */
export function paramsOf(url = ''): Claims {
  const { search = '', hash = '' } = URL.parse(url) ?? {}
  return Object.fromEntries([...new URLSearchParams(search), ...new URLSearchParams(hash.slice(1))])
}

/** The URL without what only the wallet was told: each value that is neither in `known` nor the same in `another`. */
export function withoutSecrets(url: string, known: string, another: string): string {
  const isSecret = (text: string): boolean =>
    (text.match(SECRET) ?? []).some((it) => !known.includes(it) && !another.includes(it))
  const kept = (text: string, separator: string): string =>
    text
      .split(separator)
      .filter((part) => !isSecret(part))
      .join(separator)
  const { origin, pathname, search, hash } = new URL(url)
  const [query, fragment] = [search, hash].map((part) => kept(part.slice(1), '&'))
  return `${origin}${kept(pathname, '/')}${query && `?${query}`}${fragment && `#${fragment}`}`
}
