import type { Parts } from '../parts.ts'
import { apiFlaws } from './api.ts'
import { cibaFlaws } from './ciba.ts'
import { claimFlaws } from './claims.ts'
import { connectionFlaws } from './connection.ts'
import { federationFlaws } from './federation.ts'
import type { Flaws } from './flaw.ts'
import { keyFlaws } from './keys.ts'
import { loginFlaws } from './login.ts'
import { logoutFlaws } from './logout.ts'
import { requestFlaws } from './request.ts'
import { rsa15Flaws } from './rsa1-5.ts'
import { sessionFlaws } from './sessions.ts'
import { signatureFlaws } from './signatures.ts'
import { userinfoFlaws } from './userinfo.ts'

export const FLAWS: Flaws = {
  ...claimFlaws,
  ...signatureFlaws,
  ...keyFlaws,
  ...rsa15Flaws,
  ...connectionFlaws,
  ...requestFlaws,
  ...loginFlaws,
  ...userinfoFlaws,
  ...sessionFlaws,
  ...logoutFlaws,
  ...apiFlaws,
  ...cibaFlaws,
  ...federationFlaws,
}

export function withFlaws(parts: Parts, names: string[] = []): Parts {
  for (const name of names) {
    const flaw = FLAWS[name]
    if (!flaw) throw new Error(`there is no flaw named ${name}`)
    flaw(parts)
  }
  return parts
}
