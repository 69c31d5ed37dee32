import { createHash } from 'node:crypto'
import type { Dpop } from '../protocol/dpop.ts'
import type { Call, Http } from '../protocol/http.ts'
import { random } from '../protocol/random.ts'
import { ensure } from '../refusal.ts'
import { originOf, type Params } from '../settings.ts'
import type { Attestations } from './attestations.ts'
import { type Deal, jsonOf, type OfferedGrant, PRE_AUTHORIZED, type ServerMetadata, type Tokens } from './messages.ts'
import type { WalletSettings } from './settings.ts'

type Uses = { settings: WalletSettings; http: Http; dpop: Dpop; attestations: Attestations }

type Form = Record<string, string | undefined | null>

/** An authorization request whose user has not come back yet. */
export interface Pending {
  deal: Deal
  request: Form
  verifier: string
}

const encoded = (form: Form): string =>
  new URLSearchParams(Object.entries(form).flatMap(([name, value]) => (value ? [[name, value]] : []))).toString()

/** Gets an access token, by either grant. */
export class Grants {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  preAuthorized({ grant, server }: Deal, txCode?: string): Promise<Tokens> {
    return this.#tokens(server, {
      grant_type: PRE_AUTHORIZED,
      'pre-authorized_code': grant['pre-authorized_code'],
      tx_code: this.needsTxCode(grant) ? txCode : undefined,
    })
  }

  needsTxCode({ tx_code }: OfferedGrant): boolean {
    return tx_code !== undefined
  }

  async begin(deal: Deal): Promise<Pending & { url: string }> {
    const verifier = random()
    const request = this.requestFor(deal, verifier)
    const query = await this.queryFor(deal.server, request)
    return { deal, request, verifier, url: `${deal.server.authorization_endpoint}?${encoded(query)}` }
  }

  requestFor({ grant, issuer, configurationId }: Deal, verifier: string): Form {
    const { settings } = this.#uses
    return {
      response_type: 'code',
      client_id: settings.clientId,
      redirect_uri: `${originOf(settings)}/callback`,
      scope: issuer.credential_configurations_supported[configurationId]?.scope,
      issuer_state: grant.issuer_state,
      state: random(),
      code_challenge: createHash('sha256').update(verifier).digest('base64url'),
      code_challenge_method: 'S256',
      ...settings.request,
    }
  }

  async queryFor(server: ServerMetadata, request: Form): Promise<Form> {
    const response = await this.#post(server, server.pushed_authorization_request_endpoint, request)
    const { request_uri } = await jsonOf<Params>(response, 'the pushed request')
    return { client_id: request.client_id, request_uri }
  }

  finish({ deal: { server }, request, verifier }: Pending, { code, state, iss }: Params): Promise<Tokens> {
    ensure(this.isOwnState(state, request.state ?? undefined), 'the state is not that of the request')
    ensure(this.isFromServer(iss, server), 'the response is not from the server that was asked')
    const { redirect_uri } = request
    return this.#tokens(server, { grant_type: 'authorization_code', code, redirect_uri, code_verifier: verifier })
  }

  isOwnState(given: string | undefined, sent: string | undefined): boolean {
    return given === sent
  }

  isFromServer(iss: string | undefined, server: ServerMetadata): boolean {
    return iss === undefined ? !server.authorization_response_iss_parameter_supported : iss === server.issuer
  }

  isUsable({ access_token, token_type }: Tokens): boolean {
    return Boolean(access_token) && /^(bearer|dpop)$/i.test(token_type)
  }

  async #tokens(server: ServerMetadata, form: Form): Promise<Tokens> {
    const response = await this.#post(server, server.token_endpoint, {
      ...form,
      client_id: this.#uses.settings.clientId,
    })
    const tokens = await jsonOf<Tokens>(response, 'the token request')
    ensure(this.isUsable(tokens), 'the token response is of no use')
    return tokens
  }

  async #post(server: ServerMetadata, url: string, form: Form): Promise<Response> {
    const { settings, http, dpop, attestations } = this.#uses
    const call = async (): Promise<Call> => ({
      method: 'POST',
      headers: {
        'content-type': 'application/x-www-form-urlencoded',
        ...(settings.attests && (await attestations.headersFor(server))),
      },
      body: encoded(form),
    })
    return settings.dpop ? dpop.call(url, call) : http.fetch(url, await call())
  }
}
