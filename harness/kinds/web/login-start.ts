import { secondIssuer } from '../../../mock-op/provider/urls.ts'
import type { Site } from '../../site/site.ts'
import type { LoginConfig } from './keys.ts'

export function returningTo(login: LoginConfig, returnTo?: string): LoginConfig {
  if (returnTo === undefined || typeof login === 'function' || !login.returnParam) return login
  const url = new URL(login.url)
  url.searchParams.set(login.returnParam, returnTo)
  return { ...login, url: url.href }
}

const ISSUER = '{issuer}'

/** The user, or a link, tells the RP which provider to go to. */
export const namesIssuer = (login: LoginConfig): boolean => typeof login === 'object' && login.url.includes(ISSUER)

export const withIssuer = (url: string, issuer: string): string => url.replaceAll(ISSUER, encodeURIComponent(issuer))

/** By default at the issuer that the RP was started with. */
export function loginAt(
  { app, op, rp }: Site & { app: { login: LoginConfig; secondLogin?: LoginConfig } },
  issuer = rp.credentials?.issuer ?? op.issuer,
): LoginConfig {
  const login = (issuer === secondIssuer(op.issuer) && app.secondLogin) || app.login
  return typeof login === 'object' ? { ...login, url: withIssuer(login.url, issuer) } : login
}
