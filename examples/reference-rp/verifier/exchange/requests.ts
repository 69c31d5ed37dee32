import { random } from '../../protocol/random.ts'
import type { Json } from '../../settings.ts'
import { ALG } from '../jwt.ts'
import { THUMBPRINT_SYNTAX } from '../self-issued.ts'
import { originForWallets, type VerifierSettings } from '../settings.ts'
import type { Encryption } from './encryption.ts'
import type { Queries } from './queries.ts'
import type { Signer } from './signer.ts'
import type { EncryptionKey, Transaction, Transactions } from './transactions.ts'

type Uses = {
  settings: VerifierSettings
  queries: Queries
  signer: Signer
  encryption: Encryption
  transactions: Transactions
}

const FORMATS = {
  'dc+sd-jwt': { 'sd-jwt_alg_values': [ALG], 'kb-jwt_alg_values': [ALG] },
  mso_mdoc: { issuerauth_alg_values: [-7], deviceauth_alg_values: [-7] },
}

export class Requests {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  /** With an `origin`, the request is one for the Digital Credentials API. */
  async begin({ session, origin }: Pick<Transaction, 'session' | 'origin'> = {}): Promise<Transaction> {
    const { settings, encryption, transactions } = this.#uses
    const handle = random()
    const key = settings.encrypts ? await encryption.newKey() : undefined
    const request = {
      ...(origin ? await this.toOrigin(origin) : await this.toResponseUri(handle)),
      response_mode: `${origin ? 'dc_api' : 'direct_post'}${key ? '.jwt' : ''}`,
      nonce: this.newNonce(),
      ...this.question(),
      client_metadata: this.metadata(key),
    }
    const transaction: Transaction = {
      id: random(),
      handle,
      session,
      origin,
      request,
      key,
      outcome: { status: 'pending' },
    }
    transactions.keep(transaction)
    return transaction
  }

  /** What opens the wallet, as a link or in a QR code. */
  async linkTo({ request, handle }: Transaction): Promise<string> {
    const { settings } = this.#uses
    if (!settings.signsAs) return this.link(request)
    return this.link({
      client_id: request.client_id,
      request_uri: `${originForWallets(settings)}/request?transaction=${handle}`,
      request_uri_method: settings.requestUriMethod,
    })
  }

  /** One of the `requests` that a page passes to `navigator.credentials.get`. */
  async forBrowser(transaction: Transaction): Promise<{ protocol: string; data: Json }> {
    return this.#uses.settings.signsAs
      ? { protocol: 'openid4vp-v1-signed', data: { request: await this.objectFor(transaction) } }
      : { protocol: 'openid4vp-v1-unsigned', data: transaction.request }
  }

  objectFor({ request }: Transaction, walletNonce?: string): Promise<string> {
    return this.#uses.signer.sign({ ...request, wallet_nonce: walletNonce })
  }

  link(params: Json): string {
    const pairs = Object.entries(params)
      .filter(([, value]) => value !== undefined)
      .map(([name, value]) => [name, typeof value === 'string' ? value : JSON.stringify(value)])
    return `openid4vp://?${new URLSearchParams(pairs)}`
  }

  newNonce(): string {
    return random()
  }

  async toResponseUri(handle: string): Promise<Json> {
    const { settings, signer } = this.#uses
    const uri = `${originForWallets(settings)}/response${settings.hasOneResponseUri ? '' : `?transaction=${handle}`}`
    const clientId = settings.signsAs ? await signer.clientId() : `redirect_uri:${uri}`
    return { client_id: clientId, response_uri: uri, state: random() }
  }

  async toOrigin(origin: string): Promise<Json> {
    const { settings, signer } = this.#uses
    return settings.signsAs ? { client_id: await signer.clientId(), expected_origins: [origin] } : {}
  }

  question(): Json {
    const { settings, queries } = this.#uses
    return settings.query === 'id-token'
      ? { response_type: 'id_token', scope: 'openid' }
      : { response_type: 'vp_token', dcql_query: { credentials: queries.credentials } }
  }

  metadata(key?: EncryptionKey): Json {
    const { settings, queries, encryption } = this.#uses
    const formats = Object.fromEntries(queries.credentials.map(({ format }) => [format, FORMATS[format]]))
    const taken =
      settings.query === 'id-token'
        ? { subject_syntax_types_supported: [THUMBPRINT_SYNTAX], id_token_signed_response_alg: ALG }
        : { vp_formats_supported: formats }
    return { ...taken, ...(key && encryption.metadataFor(key)) }
  }
}
