import { type JWTHeaderParameters, SignJWT } from 'jose'
import type { Json } from '../../settings.ts'
import { ALG, sha256 } from '../jwt.ts'
import { DNS_NAME, type VerifierSettings } from '../settings.ts'
import type { OwnCertificate } from './own-certificate.ts'

/** Signs request objects, under the client ID that goes with its certificate. */
export class Signer {
  readonly #settings: VerifierSettings
  #certificate?: Promise<OwnCertificate>

  constructor(settings: VerifierSettings) {
    this.#settings = settings
  }

  certificate(): Promise<OwnCertificate> {
    // The library is slow to load, and a verifier that does not sign has no use for it.
    this.#certificate ??= import('./own-certificate.ts').then(({ newCertificate }) => newCertificate())
    return this.#certificate
  }

  async clientId(): Promise<string> {
    const { signsAs } = this.#settings
    return `${signsAs}:${signsAs === 'x509_hash' ? this.hashOf((await this.certificate()).leaf) : this.dnsName()}`
  }

  hashOf(der: Buffer): string {
    return sha256(der).toString('base64url')
  }

  dnsName(): string {
    return DNS_NAME
  }

  /** The wallet has the root already, and HAIP forbids sending it. */
  chainOf({ leaf }: OwnCertificate): Buffer[] {
    return [leaf]
  }

  keyOf({ privateKey }: OwnCertificate): CryptoKey {
    return privateKey
  }

  headerFor(chain: Buffer[]): JWTHeaderParameters {
    return { alg: ALG, typ: 'oauth-authz-req+jwt', x5c: chain.map((der) => der.toString('base64')) }
  }

  /** The name for a wallet that the verifier does not know beforehand. */
  audienceOf(_request: Json): string {
    return 'https://self-issued.me/v2'
  }

  async sign(request: Json): Promise<string> {
    const certificate = await this.certificate()
    return new SignJWT(request)
      .setProtectedHeader(this.headerFor(this.chainOf(certificate)))
      .setAudience(this.audienceOf(request))
      .setIssuedAt()
      .setExpirationTime('10m')
      .sign(this.keyOf(certificate))
  }
}
