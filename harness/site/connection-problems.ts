import { opUrl, ROUTES } from '../../mock-op/provider/urls.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'
import { shortened } from '../../reports/plain-text.ts'
import { describeMissingPath, triedTls } from './missing-paths.ts'

/** What is known of the target's dealings with the OP. */
export interface Connection {
  issuer: string
  sharedEvents: OpEvent[]
  rpLog: string[]
  /** The file of the CA that signed the issuer's certificate. */
  caFile?: string
  /** A browser opens spare connections, and breaks off the first to a host whose CA it does not know. */
  hasBrowser?: boolean
}

const CERTIFICATE_ERROR =
  /self.signed|unable to (verify|get local)|CERTIFICATE_VERIFY_FAILED|unknown authority|PKIX path/i

export const both = (...rows: [string, string][]): string =>
  rows.map(([label, value]) => `\n  ${`${label}:`.padEnd(13)}${value}`).join('')

export function issuerMismatch(issuer: string, used: string): string {
  return `issuer mismatch.${both(['RP uses', used], ['mock OP is', issuer])}\nSet the RP's issuer to exactly the mock OP's, or change "issuer" in the config.`
}

/** The RP has made no request of its own, and somebody's TLS connection has ended before one. */
function brokeOffTls({ sharedEvents }: Connection): boolean {
  const gotThrough = sharedEvents.some(({ endpoint, fromBrowser }) => endpoint !== 'connection' && !fromBrowser)
  return !gotThrough && sharedEvents.some(({ endpoint }) => endpoint === 'connection')
}

const caOf = ({ caFile }: Connection): string => caFile ?? 'the CA of "tls.cert"'

/** Why the RP could not talk to the OP, where the OP saw enough to tell. */
export function connectionProblem(connection: Connection): string | undefined {
  const { issuer, sharedEvents, rpLog, hasBrowser } = connection
  const missing = describeMissingPath(issuer, sharedEvents)
  if (missing) return missing
  const expected = opUrl(issuer, ROUTES.discovery)
  const asked = sharedEvents.filter(({ url }) => url.endsWith(ROUTES.discovery))
  const stray = asked.find(({ url }) => url !== expected && url !== expected.replace('https:', 'http:'))
  if (stray && !asked.some(({ url }) => url === expected))
    return issuerMismatch(issuer, stray.url.replace(ROUTES.discovery, ''))
  if (triedTls(sharedEvents)) return issuerMismatch(issuer, issuer.replace('http:', 'https:'))
  if (sharedEvents.some(({ error }) => error?.includes('HTTP_REQUEST')))
    return issuerMismatch(issuer, issuer.replace('https:', 'http:'))
  const isDistrusted = rpLog.some((line) => CERTIFICATE_ERROR.test(line)) || (!hasBrowser && brokeOffTls(connection))
  if (!isDistrusted || !issuer.startsWith('https:')) return undefined
  return (
    'CA not trusted. The RP broke off its TLS connection to the mock OP.\n' +
    `Make it trust ${caOf(connection)}. docs/setup.md has a recipe for each runtime.`
  )
}

/** For a failure whose cause is not known. `events` are those of the login or the call. */
export function lastAtOp(connection: Connection, events: OpEvent[] = []): string {
  const requests = (all: OpEvent[]): OpEvent[] => all.filter(({ endpoint }) => endpoint !== 'connection')
  const last = requests(events).at(-1) ?? requests(connection.sharedEvents).at(-1)
  const path = last && shortened(URL.parse(last.url)?.pathname.replace(/(\/authorize\/).+/, '$1…') ?? '', 200)
  const seen = last
    ? `${last.method} ${path}, answered ${last.status}${last.error ? ` (${last.error})` : ''}`
    : 'no request'
  const tls =
    brokeOffTls(connection) && !events.some(({ endpoint }) => endpoint === 'token')
      ? ` A TLS connection ended before its request, as a browser's spare one does, or that of an RP which does not trust ${caOf(connection)}.`
      : ''
  return `Last at the OP: ${seen}.${tls}`
}

export const logTail = (lines: string[]): string =>
  lines.length > 0 ? `\nThe RP's last output:\n${lines.map((line) => `  ${line}`).join('\n')}` : ''
