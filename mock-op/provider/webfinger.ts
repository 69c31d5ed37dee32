import { createHash } from 'node:crypto'
import { tenantIssuer } from './urls.ts'

export const WEBFINGER_PATH = '/.well-known/webfinger'
export const ISSUER_RELATION = 'http://openid.net/specs/connect/1.0/issuer'

/** Each user has an issuer of their own, which an RP can know only from the answer. */
export const issuerForResource = (issuer: string, resource: string): string =>
  tenantIssuer(issuer, createHash('sha256').update(resource).digest('hex').slice(0, 12))
