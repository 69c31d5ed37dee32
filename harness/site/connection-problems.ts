import { opUrl, ROUTES } from '../../mock-op/provider/urls.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'

/** What is known of the target's dealings with the OP. */
export interface Connection {
  issuer: string
  sharedEvents: OpEvent[]
  rpLog: string[]
  /** The file of the CA that signed the issuer's certificate. */
  caFile?: string
}

const CERTIFICATE_ERROR =
  /self.signed|unable to (verify|get local)|CERTIFICATE_VERIFY_FAILED|unknown authority|PKIX path/i

export const both = (...rows: [string, string][]): string =>
  rows.map(([label, value]) => `\n  ${`${label}:`.padEnd(13)}${value}`).join('')

export function issuerMismatch(issuer: string, used: string): string {
  return `issuer mismatch.${both(['RP uses', used], ['mock OP is', issuer])}\nSet the RP's issuer to exactly the mock OP's, or change "issuer" in the config.`
}

/** Why the RP could not talk to the OP, where the OP saw enough to tell. */
export function connectionProblem({ issuer, sharedEvents, rpLog, caFile }: Connection): string | undefined {
  const expected = opUrl(issuer, ROUTES.discovery)
  const asked = sharedEvents.filter(({ url }) => url.includes('/.well-known/openid-configuration'))
  const stray = asked.find(({ url }) => url !== expected && url !== expected.replace('https:', 'http:'))
  if (stray && !asked.some(({ url }) => url === expected))
    return issuerMismatch(issuer, stray.url.replace(ROUTES.discovery, ''))
  const broken = sharedEvents.filter(({ endpoint }) => endpoint === 'connection')
  if (broken.some(({ error }) => error?.includes('plain http')))
    return issuerMismatch(issuer, issuer.replace('http:', 'https:'))
  if (broken.some(({ error }) => error?.includes('HTTP_REQUEST')))
    return issuerMismatch(issuer, issuer.replace('https:', 'http:'))
  const rpGotThrough = sharedEvents.some(
    ({ endpoint, fromBrowser }) => (endpoint === 'discovery' || endpoint === 'jwks') && !fromBrowser,
  )
  if (rpLog.some((line) => CERTIFICATE_ERROR.test(line)) || (broken.length > 0 && !rpGotThrough)) {
    return (
      'CA not trusted. The RP broke off its TLS connection to the mock OP.\n' +
      `Make it trust ${caFile ?? 'the CA of "tls.cert"'}. docs/setup.md has a recipe for each runtime.`
    )
  }
  return undefined
}

export const logTail = (lines: string[]): string =>
  lines.length > 0 ? `\nThe RP's last output:\n${lines.map((line) => `  ${line}`).join('\n')}` : ''
