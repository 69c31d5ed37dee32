import type { Settings } from '../settings.ts'

export interface VerifierSettings extends Pick<Settings, 'port' | 'caFile'> {
  /** The one issuer whose credentials count. */
  issuer: string
  /** The root of that issuer's certificates, in PEM. */
  trustAnchorFile: string
  /** What it asks for. By default `pid`. */
  query?: 'pid' | 'claim-sets' | 'two-credentials' | 'mdl' | 'id-token'
  /** With one of these, the request is signed and passed by reference. Otherwise it is unsigned and passed by value. */
  signsAs?: 'x509_san_dns' | 'x509_hash'
  requestUriMethod?: 'post'
  /** Asks for an encrypted response. */
  encrypts?: boolean
  /** The wallet is on another device, so it cannot send the browser back. */
  isCrossDevice?: boolean
  /** Tells responses apart by `state` or `kid`. Otherwise each request has a response URI of its own. */
  hasOneResponseUri?: boolean
  /** Where the keys for an SD-JWT VC come from. By default `x5c`. */
  issuerKeys?: 'x5c' | 'metadata'
  /** By default it does. */
  checksStatus?: boolean
}

export const DNS_NAME = 'localhost'

/** Under `x509_san_dns`, a wallet answers only to the host that the client ID names. */
export const originForWallets = ({ port, signsAs }: VerifierSettings): string =>
  `http://${signsAs === 'x509_san_dns' ? DNS_NAME : '127.0.0.1'}:${port}`
