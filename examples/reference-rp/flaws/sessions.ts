import type { Json } from '../settings.ts'
import { type Flaw, type Flaws, replace } from './flaw.ts'

const alsoFoundBy = (key: (claims: Json) => unknown): Flaw =>
  replace('accounts', 'keysOf', (usual) => (claims) => [...usual(claims), key(claims)].filter(Boolean))

/** In the app around the protocol: its accounts, its sessions and its pages. */
export const sessionFlaws: Flaws = {
  'account-by-email': alsoFoundBy(({ email }) => email),
  'account-by-email-unless-unverified': alsoFoundBy(({ email, email_verified }) => email_verified !== false && email),
  'account-by-email-if-truthy': alsoFoundBy(({ email, email_verified }) => email_verified && email),
  'account-by-username': alsoFoundBy(({ preferred_username }) => preferred_username),
  'account-sub-ignores-case': alsoFoundBy(({ sub }) => String(sub).toLowerCase()),
}
