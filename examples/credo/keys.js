import * as crypto from 'node:crypto'
import { promisify } from 'node:util'

const CIPHERS = { A128GCM: 128, A256GCM: 256 }
const RAW_SIGNATURE = { dsaEncoding: 'ieee-p1363' }

const generateKeyPair = promisify(crypto.generateKeyPair)
const importPublic = (jwk) => crypto.createPublicKey({ key: jwk, format: 'jwk' })

function uint32(value) {
  const bytes = Buffer.alloc(4)
  bytes.writeUInt32BE(value)
  return bytes
}

/** The Concat KDF of RFC 7518 4.6.2. One round gives enough for both ciphers. */
function deriveKey(secret, cipher, { apu = [], apv = [] }) {
  const fields = [cipher, apu, apv].map((field) => Buffer.from(field)).flatMap((bytes) => [uint32(bytes.length), bytes])
  const input = Buffer.concat([uint32(1), secret, ...fields, uint32(CIPHERS[cipher])])
  const digest = crypto.createHash('sha256').update(input).digest()
  return digest.subarray(0, CIPHERS[cipher] / 8)
}

/** Credo's KeyManagementService on node:crypto, for P-256. Credo chooses each key and algorithm. */
export class MemoryKeys {
  backend = 'memory'
  #pairs = new Map()

  isOperationSupported(_context, { operation, algorithm, decryption }) {
    if (operation === 'sign' || operation === 'verify') return algorithm === 'ES256'
    if (operation === 'decrypt') return decryption.algorithm in CIPHERS
    return operation === 'createKey' || operation === 'randomBytes'
  }

  randomBytes(_context, { length }) {
    return crypto.randomBytes(length)
  }

  async createKey(context, { keyId = crypto.randomUUID() }) {
    const { publicKey, privateKey } = await generateKeyPair('ec', { namedCurve: 'P-256' })
    this.#pairs.set(keyId, { publicKey, privateKey })
    return { keyId, publicJwk: await this.getPublicKey(context, keyId) }
  }

  async getPublicKey(_context, keyId) {
    const pair = this.#pairs.get(keyId)
    return pair ? { ...pair.publicKey.export({ format: 'jwk' }), kid: keyId } : null
  }

  async sign(_context, { keyId, data }) {
    return { signature: crypto.sign('sha256', data, { key: this.#pairs.get(keyId).privateKey, ...RAW_SIGNATURE }) }
  }

  async verify(context, { key, data, signature }) {
    const publicJwk = key.publicJwk ?? (await this.getPublicKey(context, key.keyId))
    const verified = crypto.verify('sha256', data, { key: importPublic(publicJwk), ...RAW_SIGNATURE }, signature)
    return verified ? { verified, publicJwk } : { verified }
  }

  async decrypt(_context, { key: { keyAgreement }, decryption: { algorithm, iv, aad, tag }, encrypted }) {
    const { privateKey } = this.#pairs.get(keyAgreement.keyId)
    const secret = crypto.diffieHellman({ privateKey, publicKey: importPublic(keyAgreement.externalPublicJwk) })
    const key = deriveKey(secret, algorithm, keyAgreement)
    const decipher = crypto.createDecipheriv(`aes-${CIPHERS[algorithm]}-gcm`, key, iv, { authTagLength: 16 })
    decipher.setAAD(aad).setAuthTag(tag)
    return { data: Buffer.concat([decipher.update(encrypted), decipher.final()]) }
  }
}
