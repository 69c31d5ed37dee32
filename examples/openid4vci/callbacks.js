import { createHash, randomBytes } from 'node:crypto'
import { clientAuthenticationNone } from '@openid4vc/oauth2'
import { compactDecrypt, exportJWK, generateKeyPair, SignJWT } from 'jose'

/** The SDK leaves all cryptography to its caller. */
export async function cryptography(clientId) {
  const privateKeys = new Map()
  const encryption = await generateKeyPair('ECDH-ES')
  const encryptionJwk = { ...(await exportJWK(encryption.publicKey)), alg: 'ECDH-ES' }
  return {
    encryptionJwk,
    async newSigner() {
      const { publicKey, privateKey } = await generateKeyPair('ES256')
      const publicJwk = await exportJWK(publicKey)
      privateKeys.set(publicJwk.x, privateKey)
      return { method: 'jwk', alg: 'ES256', publicJwk }
    },
    callbacks: {
      clientAuthentication: clientAuthenticationNone({ clientId }),
      generateRandom: (length) => randomBytes(length),
      hash: (data, alg) => createHash(alg.replace('-', '')).update(data).digest(),
      async signJwt({ publicJwk }, { header, payload }) {
        const jwt = await new SignJWT(payload).setProtectedHeader(header).sign(privateKeys.get(publicJwk.x))
        return { jwt, signerJwk: publicJwk }
      },
      async decryptJwe(jwe) {
        const { plaintext } = await compactDecrypt(jwe, encryption.privateKey)
        return { decrypted: true, decryptionJwk: encryptionJwk, payload: Buffer.from(plaintext).toString() }
      },
    },
  }
}
