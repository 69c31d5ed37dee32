import { KeyObject } from 'node:crypto'
import { CompactEncrypt, CompactSign } from 'jose'
import type { JwtDraft } from '../messages/messages.ts'
import { encryptWithRsa15 } from './rsa1-5.ts'
import { base64url } from './signers.ts'

export interface Sealed {
  /** What the RP gets. Absent when a fault removed the token. */
  token?: string
  /** The same before encryption. */
  inner?: string
}

async function sign({ header, claims, payload, signer }: JwtDraft): Promise<string> {
  const critical = Array.isArray(header.crit) ? Object.fromEntries(header.crit.map((name) => [name, true])) : undefined
  const jws = await new CompactSign(Buffer.from(payload ?? JSON.stringify(claims)))
    .setProtectedHeader({ ...header, alg: signer.alg })
    .sign(signer.key, { crit: critical })
  // jose rightly refuses a header that names another algorithm than the one in use.
  return header.alg === signer.alg ? jws : jws.replace(/^[^.]*/, base64url(JSON.stringify(header)))
}

export async function seal(draft: JwtDraft): Promise<Sealed> {
  const jws = await sign(draft)
  const inner = draft.afterSigning ? draft.afterSigning.apply(jws) : jws
  if (inner === undefined || !draft.encryption) return { token: inner, inner }
  const { alg, enc, kid, key } = draft.encryption
  if (alg === 'RSA1_5' && key instanceof KeyObject) return { token: encryptWithRsa15(inner, { enc, kid }, key), inner }
  const jwe = await new CompactEncrypt(Buffer.from(inner))
    .setProtectedHeader({ alg, enc, kid, cty: 'JWT' })
    .encrypt(key)
  return { token: draft.afterEncrypting?.apply(jwe) ?? jwe, inner }
}
