import { setTimeout as sleep } from 'node:timers/promises'
import { exportJWK, generateKeyPair, type JWK, SignJWT } from 'jose'
import type { Http } from '../protocol/http.ts'
import { ensure } from '../refusal.ts'
import type { Json, Params } from '../settings.ts'
import type { Channel } from './channel.ts'
import type { CredentialChecks } from './credential-checks.ts'
import { type CredentialResponse, type Deal, type IssuerMetadata, jsonOf, type Tokens } from './messages.ts'

type Uses = { http: Http; channel: Channel; credentials: CredentialChecks }

/** Enough to show no verifier the same credential as the last one. */
const WANTED = 3

/** Turns an access token into credentials. */
export class Collector {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** Returns the claims of each credential. */
  async collect(deal: Deal, tokens: Tokens): Promise<Json[]> {
    const { channel, credentials } = this.#uses
    const { issuer } = deal
    const pairs = await Promise.all(Array.from({ length: this.countFor(issuer) }, () => generateKeyPair('ES256')))
    let answer = await this.#request(deal, tokens, pairs)
    if (this.isWorthRetrying(answer.error)) answer = await this.#request(deal, tokens, pairs)
    while (answer.transaction_id) {
      const { transaction_id } = answer
      await sleep(1000 * this.secondsToWait(answer), undefined, { ref: false })
      answer = await channel.ask(issuer.deferred_credential_endpoint, issuer, tokens, { transaction_id })
    }
    const keys: JWK[] = await Promise.all(pairs.map(({ publicKey }) => exportJWK(publicKey)))
    const claims = await credentials.claimsOfAll(this.credentialsIn(answer), keys)
    if (issuer.notification_endpoint && answer.notification_id)
      await channel.post(issuer.notification_endpoint, tokens, JSON.stringify(this.notificationFor(answer)))
    return claims
  }

  countFor({ batch_credential_issuance: batches }: IssuerMetadata): number {
    return Math.min(WANTED, batches?.batch_size ?? 1)
  }

  nameOf({ configurationId }: Deal, { authorization_details: [details] = [] }: Tokens): Json {
    return details
      ? { credential_identifier: details.credential_identifiers[0] }
      : { credential_configuration_id: configurationId }
  }

  proofClaims({ issuer }: Deal, nonce?: string): Json {
    return { aud: issuer.credential_issuer, iat: Math.floor(Date.now() / 1000), nonce }
  }

  isWorthRetrying(error?: string): boolean {
    return error === 'invalid_nonce'
  }

  secondsToWait({ interval = 5 }: CredentialResponse): number {
    return interval
  }

  credentialsIn({ credentials, error }: CredentialResponse): string[] {
    ensure(credentials, `the issuer answered ${error}`)
    return credentials.map(({ credential }) => credential)
  }

  notificationFor({ notification_id }: CredentialResponse): Json {
    return { notification_id, event: 'credential_accepted' }
  }

  async #request(deal: Deal, tokens: Tokens, pairs: CryptoKeyPair[]): Promise<CredentialResponse> {
    const { http, channel } = this.#uses
    const { issuer } = deal
    const { c_nonce } = await jsonOf<Params>(
      await http.fetch(issuer.nonce_endpoint, { method: 'POST' }),
      'the nonce request',
    )
    const proofBy = async ({ publicKey, privateKey }: CryptoKeyPair): Promise<string> =>
      new SignJWT(this.proofClaims(deal, c_nonce))
        .setProtectedHeader({ alg: 'ES256', typ: 'openid4vci-proof+jwt', jwk: await exportJWK(publicKey) })
        .sign(privateKey)
    const proofs = { jwt: await Promise.all(pairs.map(proofBy)) }
    return channel.ask(issuer.credential_endpoint, issuer, tokens, { ...this.nameOf(deal, tokens), proofs })
  }
}
