import { constants, createCipheriv, createHmac, type KeyObject, publicEncrypt, randomBytes } from 'node:crypto'

interface Content {
  key: Buffer
  iv: Buffer
  ciphertext: Buffer
  tag: Buffer
}

const GCM = { 128: 'aes-128-gcm', 192: 'aes-192-gcm', 256: 'aes-256-gcm' } as const
type Bits = keyof typeof GCM

function withGcm(plaintext: string, header: Buffer, bits: Bits): Content {
  const [key, iv] = [randomBytes(bits / 8), randomBytes(12)]
  const cipher = createCipheriv(GCM[bits], key, iv).setAAD(header)
  const ciphertext = Buffer.concat([cipher.update(plaintext), cipher.final()])
  return { key, iv, ciphertext, tag: cipher.getAuthTag() }
}

/** RFC 7518 5.2.2.1. */
function withCbc(plaintext: string, header: Buffer, bits: Bits): Content {
  const half = bits / 8
  const [key, iv, headerBits] = [randomBytes(2 * half), randomBytes(16), Buffer.alloc(8)]
  headerBits.writeBigUInt64BE(BigInt(header.length * 8))
  const cipher = createCipheriv(`aes-${bits}-cbc`, key.subarray(half), iv)
  const ciphertext = Buffer.concat([cipher.update(plaintext), cipher.final()])
  const mac = createHmac(`sha${2 * bits}`, key.subarray(0, half))
  const tag = mac
    .update(Buffer.concat([header, iv, ciphertext, headerBits]))
    .digest()
    .subarray(0, half)
  return { key, iv, ciphertext, tag }
}

/** A JWE that an RP is meant to refuse. jose rightly has no RSA1_5. */
export function encryptWithRsa15(plaintext: string, header: { enc: string; kid?: string }, key: KeyObject): string {
  const encoded = Buffer.from(JSON.stringify({ alg: 'RSA1_5', cty: 'JWT', ...header })).toString('base64url')
  const bits = ([192, 256] as const).find((it) => header.enc.startsWith(`A${it}`)) ?? 128
  const content = (header.enc.endsWith('GCM') ? withGcm : withCbc)(plaintext, Buffer.from(encoded), bits)
  const wrapped = publicEncrypt({ key, padding: constants.RSA_PKCS1_PADDING }, content.key)
  const parts = [wrapped, content.iv, content.ciphertext, content.tag]
  return [encoded, ...parts.map((part) => part.toString('base64url'))].join('.')
}
