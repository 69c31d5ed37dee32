import { constants, createDecipheriv, privateDecrypt } from 'node:crypto'
import { decodeProtectedHeader } from 'jose'
import { isEncrypted } from '../tokens/decryption.ts'
import { privateKey } from '../tokens/own-keys.ts'
import { type Flaws, replace } from './flaw.ts'

/** With A256GCM. Node no longer takes this padding off by itself. */
function decrypted(token: string): string {
  const [header = '', ...rest] = token.split('.')
  const part = (index: number): Buffer => Buffer.from(rest[index] ?? '', 'base64url')
  const padded = privateDecrypt({ key: privateKey('RSA1_5'), padding: constants.RSA_NO_PADDING }, part(0))
  const decipher = createDecipheriv('aes-256-gcm', padded.subarray(-32), part(1))
  decipher.setAAD(Buffer.from(header)).setAuthTag(part(3))
  return Buffer.concat([decipher.update(part(2)), decipher.final()]).toString()
}

export const rsa15Flaws: Flaws = {
  'decrypts-rsa1-5': replace(
    'decryption',
    'opened',
    (usual) => async (token, use) =>
      isEncrypted(token) && decodeProtectedHeader(token).alg === 'RSA1_5' ? decrypted(token) : usual(token, use),
  ),
}
