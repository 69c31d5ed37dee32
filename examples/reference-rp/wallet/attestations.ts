import { randomUUID } from 'node:crypto'
import { exportJWK, generateKeyPair, SignJWT } from 'jose'
import type { Http } from '../protocol/http.ts'
import type { Params } from '../settings.ts'
import { jsonOf, type ServerMetadata } from './messages.ts'
import type { WalletSettings } from './settings.ts'

type Uses = { settings: WalletSettings; http: Http }

/** A real wallet gets its attestations from its provider's server. This one plays that part too. */
async function newProvider(): Promise<{ key: CryptoKey; x5c: string[] }> {
  await import('reflect-metadata')
  const { X509CertificateGenerator } = await import('@peculiar/x509')
  const [root, own] = await Promise.all([generateKeyPair('ES256'), generateKeyPair('ES256')])
  const certificate = await X509CertificateGenerator.create({
    subject: 'CN=Reference wallet provider',
    issuer: 'CN=Reference wallet root',
    publicKey: own.publicKey,
    signingKey: root.privateKey,
    signingAlgorithm: { name: 'ECDSA', hash: 'SHA-256' },
  })
  return { key: own.privateKey, x5c: [certificate.toString('base64')] }
}

export class Attestations {
  readonly #uses: Uses
  #provider?: ReturnType<typeof newProvider>

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** With a new key each time, so that no two issuers can recognise the same wallet. */
  async headersFor(server: ServerMetadata): Promise<Params> {
    const { clientId } = this.#uses.settings
    this.#provider ??= newProvider()
    const [{ key, x5c }, instance] = await Promise.all([this.#provider, generateKeyPair('ES256')])
    const attestation = new SignJWT({
      iss: 'https://wallet.example',
      sub: clientId,
      cnf: { jwk: await exportJWK(instance.publicKey) },
    })
      .setProtectedHeader({ alg: 'ES256', typ: 'oauth-client-attestation+jwt', x5c })
      .setIssuedAt()
      .setExpirationTime('5m')
    const proof = new SignJWT({
      iss: clientId,
      aud: this.audienceAt(server),
      jti: randomUUID(),
      challenge: await this.challengeOf(server),
    })
      .setProtectedHeader({ alg: 'ES256', typ: 'oauth-client-attestation-pop+jwt' })
      .setIssuedAt()
    return {
      'oauth-client-attestation': await attestation.sign(key),
      'oauth-client-attestation-pop': await proof.sign(instance.privateKey),
    }
  }

  audienceAt({ issuer }: ServerMetadata): string {
    return issuer
  }

  async challengeOf({ challenge_endpoint: url }: ServerMetadata): Promise<string | undefined> {
    if (!url) return undefined
    const response = await this.#uses.http.fetch(url, { method: 'POST' })
    return (await jsonOf<Params>(response, 'the request for a challenge')).attestation_challenge
  }
}
