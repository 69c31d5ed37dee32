import type { ClientMetadata } from './client.ts'

/** RFC 8252 7.3: an app on the user's machine listens on whichever port is free. */
const ANY_PORT = /^(http:\/\/(?:127\.0\.0\.1|\[::1\]|localhost)):\*(?=\/|$)/

export const hasAnyPort = (registered: string): boolean => ANY_PORT.test(registered)

/** A URL that can be parsed. Nothing listens on its port. */
export const withoutWildcard = (registered: string): string => registered.replace(ANY_PORT, '$1:0')

/** The URL with a wildcard for its port, if it is on loopback. */
export function onAnyPort(url: string): string {
  const general = url.replace(/^(http:\/\/[^/]*?)(:\d+)?(?=[/?]|$)/, '$1:*')
  return hasAnyPort(general) ? general : url
}

export const isAmong = (registered: string[], url: string): boolean =>
  URL.canParse(url) && (registered.includes(url) || registered.includes(onAnyPort(url)))

export function isRedirectOrigin({ redirect_uris }: ClientMetadata, origin: string): boolean {
  const originOf = (uri: string): string => ANY_PORT.exec(uri)?.[0] ?? new URL(uri).origin
  return isAmong(redirect_uris.map(originOf), origin)
}
