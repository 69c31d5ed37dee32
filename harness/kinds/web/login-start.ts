import type { LoginConfig } from './keys.ts'
import type { WebSite } from './site.ts'

export function returningTo(login: LoginConfig, returnTo?: string): LoginConfig {
  if (returnTo === undefined || typeof login === 'function' || !login.returnParam) return login
  const url = new URL(login.url)
  url.searchParams.set(login.returnParam, returnTo)
  return { ...login, url: url.href }
}

export function loginAt({ app }: WebSite, _issuer: string): LoginConfig {
  return app.secondLogin ?? app.login
}
