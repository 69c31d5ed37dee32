import type { Parts } from '../parts.ts'
import type { VerifierParts } from '../verifier/parts.ts'
import type { WalletParts } from '../wallet/parts.ts'
import { apiFlaws } from './api.ts'
import { cibaFlaws } from './ciba.ts'
import { claimFlaws } from './claims.ts'
import { connectionFlaws } from './connection.ts'
import { federationFlaws } from './federation.ts'
import type { Flaws, VerifierFlaws } from './flaw.ts'
import { keyFlaws } from './keys.ts'
import { loginFlaws } from './login.ts'
import { logoutFlaws } from './logout.ts'
import { requestFlaws } from './request.ts'
import { rsa15Flaws } from './rsa1-5.ts'
import { sessionFlaws } from './sessions.ts'
import { signatureFlaws } from './signatures.ts'
import { userinfoFlaws } from './userinfo.ts'
import { credentialFlaws } from './verifier/credentials.ts'
import { presentationRequestFlaws } from './verifier/requests.ts'
import { presentationResponseFlaws } from './verifier/responses.ts'
import { walletFlaws } from './wallet.ts'

const RP_FLAWS: Flaws = {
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

const VERIFIER_FLAWS: VerifierFlaws = { ...presentationRequestFlaws, ...presentationResponseFlaws, ...credentialFlaws }

export const FLAWS = { ...RP_FLAWS, ...VERIFIER_FLAWS, ...walletFlaws }

function apply<Of>(flaws: Flaws<Of>, parts: Of, names: string[] = []): Of {
  for (const name of names) {
    const flaw = flaws[name]
    if (!flaw) throw new Error(`there is no flaw named ${name}`)
    flaw(parts)
  }
  return parts
}

export const withFlaws = (parts: Parts, names?: string[]): Parts => apply(RP_FLAWS, parts, names)

export const withVerifierFlaws = (parts: VerifierParts, names?: string[]): VerifierParts =>
  apply(VERIFIER_FLAWS, parts, names)

export const withWalletFlaws = (parts: WalletParts, names?: string[]): WalletParts => apply(walletFlaws, parts, names)
