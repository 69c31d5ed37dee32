import { createPrivateKey, createPublicKey, generateKeyPair, type JsonWebKey, type KeyObject } from 'node:crypto'
import { promisify } from 'node:util'
import { calculateJwkThumbprint, type JWK } from 'jose'
import type { StateFolder } from '../state/state-folder.ts'

export interface KeyPair {
  alg: string
  kid: string
  privateKey: KeyObject
  publicKey: KeyObject
  /** The public half, as a JWKS lists it. */
  jwk: JWK
}

/**
 * `next` is published ahead of its use, as in a planned rotation. `rogue` is never published. `client` makes DPoP proofs.
 * `anchor`, `intermediate` and `entity` sign a federation's statements.
 */
export type KeyRole =
  'current' | 'next' | 'rogue' | 'client' | 'encryption' | 'anchor' | 'intermediate' | 'entity' | 'credentials'

const CURVES: Record<string, string> = { ES256: 'P-256', ES384: 'P-384', ES512: 'P-521' }
const generate = promisify(generateKeyPair)

async function newPrivateKey(alg: string): Promise<KeyObject> {
  const namedCurve = CURVES[alg]
  if (namedCurve) return (await generate('ec', { namedCurve })).privateKey
  if (alg.startsWith('Ed')) return (await generate('ed25519', {})).privateKey
  return (await generate('rsa', { modulusLength: 2048 })).privateKey
}

async function keyPair(alg: string, privateKey: KeyObject): Promise<KeyPair> {
  const publicKey = createPublicKey(privateKey)
  const material: JWK = publicKey.export({ format: 'jwk' })
  const kid = await calculateJwkThumbprint(material)
  return { alg, kid, privateKey, publicKey, jwk: { ...material, kid, use: 'sig', alg } }
}

export class KeyRing {
  readonly state: StateFolder
  readonly #pairs = new Map<string, Promise<KeyPair>>()

  constructor(state: StateFolder) {
    this.state = state
  }

  get(alg: string, role: KeyRole = 'current'): Promise<KeyPair> {
    const name = `key-${alg}-${role}`
    const pair = this.#pairs.get(name) ?? this.#load(name, alg)
    this.#pairs.set(name, pair)
    return pair
  }

  /** A key that no RP can have cached, not even from an earlier run. */
  async fresh(alg: string): Promise<KeyPair> {
    return keyPair(alg, await newPrivateKey(alg))
  }

  /** A self-signed certificate for the key, in PEM. */
  async certificate(pair: KeyPair): Promise<string> {
    const { certificate } = await this.state.record(`certificate-${pair.kid}`, async () => {
      const { selfSignedCertificate } = await import('./certificates.ts')
      return { certificate: await selfSignedCertificate(pair.privateKey, 'not the OP') }
    })
    return certificate
  }

  async #load(name: string, alg: string): Promise<KeyPair> {
    const { jwk } = await this.state.record<{ jwk: JsonWebKey }>(name, async () => ({
      jwk: (await newPrivateKey(alg)).export({ format: 'jwk' }),
    }))
    try {
      return await keyPair(alg, createPrivateKey({ key: jwk, format: 'jwk' }))
    } catch {
      throw this.state.damaged(name)
    }
  }
}
