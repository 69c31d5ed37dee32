import type { KeyObject } from 'node:crypto'
import { compactDecrypt } from 'jose'
import { membersOf, textOf } from '../../base/members.ts'
import { SetupError } from '../../base/setup-error.ts'
import { encryptsWithSecret } from '../../mock-op/messages/client.ts'
import { decodeObject } from '../../mock-op/messages/fields.ts'
import type { Claims } from '../../mock-op/messages/messages.ts'
import { secretDerivedKey } from '../../mock-op/tokens/secret-key.ts'

export const MAX_TOKEN_BYTES = 2 ** 20

export interface DecodedToken {
  /** Present for a JWE. */
  encryption?: { header: Claims; outcome: 'decrypted' | 'no-key' | 'failed' }
  /** Absent when the token could not be decrypted. */
  signed?: { jws?: string; header: Claims; claims: Claims }
}

/** The token out of what people paste: line breaks, quotes, a header name or a Bearer prefix. */
export function cleanToken(pasted: string): string {
  return pasted
    .replace(/\\\n|\\[nr]|[\u200b-\u200d\ufeff]/g, '')
    .replace(/["'`\u2018\u2019\u201c\u201d]/g, ' ')
    .replace(/^\s*(authorization\s*:\s*)?(bearer\s+|id_token\s*[:=])?/i, '')
    .replace(/[\s=]/g, '')
    .replace(/[,;]$/, '')
}

const MAX_DEPTH = 100

export function withinDepth<Value>(value: Value): Value {
  let level: unknown[] = [value]
  for (let depth = 0; level.length > 0; depth++) {
    if (depth > MAX_DEPTH)
      throw new SetupError(`The token's values are nested over the limit of ${MAX_DEPTH} deep. No real token's are.`)
    level = level.flatMap((item) => Object.values(membersOf(item)))
  }
  return value
}

export function decodeJws(jws: string): NonNullable<DecodedToken['signed']> {
  const parts = jws.split('.')
  if (parts.length !== 3) {
    throw new SetupError(
      `This is not a JWT: it has ${parts.length} part(s) between dots, where a JWS has 3 and a JWE has 5. Was all of it copied?`,
    )
  }
  const [header, claims] = parts.slice(0, 2).map(decodeObject).map(withinDepth)
  if (header && claims) return { jws, header, claims }
  throw new SetupError(
    `This is not a JWT: its ${header ? 'payload' : 'header'} is not a JSON object in base64url. Was all of it copied?`,
  )
}

export async function decodeToken(
  token: string,
  keys: { clientSecret?: string; decryptionKeys?: KeyObject[] },
): Promise<DecodedToken> {
  if (token === '') throw new SetupError('There is no token. Give one as an argument, as a file or on standard input.')
  const stray = /[^\w.-]/.exec(token)?.[0]
  if (stray)
    throw new SetupError(
      `This is not a JWT: it holds ${JSON.stringify(stray)}, which base64url has no place for. If it is a path, there is no such file.`,
    )
  const parts = token.split('.')
  const header = parts.length === 5 && withinDepth(decodeObject(parts[0]))
  if (!header) return { signed: decodeJws(token) }

  const [alg = '', enc = ''] = [header.alg, header.enc].map(textOf)
  const { clientSecret, decryptionKeys = [] } = keys
  const candidates = encryptsWithSecret(alg)
    ? (clientSecret ? [clientSecret] : []).map((secret) => async () => secretDerivedKey(secret, alg, enc))
    : decryptionKeys.map((key) => async () => key)
  if (candidates.length === 0) return { encryption: { header, outcome: 'no-key' } }
  const decrypted = await Promise.any(candidates.map(async (key) => compactDecrypt(token, await key()))).catch(
    () => undefined,
  )
  if (!decrypted) return { encryption: { header, outcome: 'failed' } }
  const plaintext = Buffer.from(decrypted.plaintext)
  const bareClaims = decodeObject(plaintext.toString('base64url'))
  return {
    encryption: { header, outcome: 'decrypted' },
    signed: bareClaims ? { header: {}, claims: bareClaims } : decodeJws(plaintext.toString()),
  }
}
