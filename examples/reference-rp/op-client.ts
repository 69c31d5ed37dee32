import { randomUUID } from 'node:crypto'
import { Dpop } from './dpop.ts'
import type { Call } from './http.ts'
import { KeySet } from './key-set.ts'
import { assertionAlg, signed } from './own-keys.ts'
import { ensure, type Json, type Rules, type Settings } from './settings.ts'
import type { Verifier } from './signature.ts'

export interface Metadata {
  issuer: string
  authorization_endpoint: string
  token_endpoint: string
  userinfo_endpoint: string
  jwks_uri: string
  end_session_endpoint: string
  introspection_endpoint?: string
  registration_endpoint?: string
  check_session_iframe?: string
  pushed_authorization_request_endpoint?: string
  mtls_endpoint_aliases?: Record<string, string>
  id_token_signing_alg_values_supported: string[]
}

export interface Tokens {
  access_token: string
  id_token?: string
  refresh_token?: string
  scope?: string
}

export async function discover(issuer: string, rules: Rules): Promise<Metadata> {
  let base = rules.has('discovery-slash-kept') ? issuer : issuer.replace(/\/$/, '')
  if (rules.has('discovery-url-resolved-as-relative')) base = new URL('.', issuer).href.slice(0, -1)
  const response = await rules.fetch(`${base}/.well-known/openid-configuration`)
  ensure(response.ok, `discovery answered ${response.status}`)
  const metadata = (await response.json()) as Metadata
  const matchesLoosely =
    rules.has('discovery-issuer-normalised') && new URL(metadata.issuer).href === new URL(issuer).href
  ensure(
    metadata.issuer === issuer || matchesLoosely || rules.has('discovery-issuer-unchecked'),
    `the discovery document is for ${metadata.issuer}`,
  )
  return rules.has('discovery-jwks-uri-guessed') ? { ...metadata, jwks_uri: `${base}/jwks` } : metadata
}

type Endpoint = Extract<keyof Metadata, `${string}_endpoint`>

const FORM = { 'content-type': 'application/x-www-form-urlencoded' }
const TOKEN_MEMBERS = ['access_token', 'token_type', 'expires_in', 'refresh_token', 'id_token', 'scope']

/** The RP's side of the back channel. */
export class OpClient {
  readonly metadata: Metadata
  readonly keys: KeySet
  readonly rules: Rules
  readonly #dpop?: Dpop

  constructor(metadata: Metadata, rules: Rules) {
    this.metadata = metadata
    this.keys = new KeySet(metadata.jwks_uri, rules)
    this.rules = rules
    if (rules.settings.dpop && !rules.has('dpop-not-used')) this.#dpop = new Dpop(rules)
  }

  verifier(use: string): Verifier {
    const alg = this.rules.registered(`${use}_signed_response_alg`) ?? 'RS256'
    return {
      rules: this.rules,
      keys: this.keys,
      alg,
      advertisedAlgs: this.metadata.id_token_signing_alg_values_supported,
    }
  }

  async grant(params: Record<string, string>): Promise<Tokens> {
    const { rules } = this
    const response = await this.post('token_endpoint', params)
    ensure(response.ok, `the token endpoint answered ${response.status}`)
    const body = (await response.json()) as Json
    const type = String(body.token_type)
    ensure(
      rules.has('token-type-exact') ? type === 'Bearer' : /^(bearer|dpop)$/i.test(type),
      `the token type is ${type}`,
    )
    ensure(body.expires_in || !rules.has('expires-in-required'), 'the response has no expires_in')
    ensure(
      !rules.has('token-response-closed-schema') || Object.keys(body).every((name) => TOKEN_MEMBERS.includes(name)),
      'the response has an unknown member',
    )
    return body as unknown as Tokens
  }

  userinfo(accessToken: string): Promise<Response> {
    const url = this.#endpoint('userinfo_endpoint')
    if (!this.rules.has('userinfo-token-in-body')) return this.get(url, accessToken)
    return this.rules.fetch(url, { method: 'POST', headers: FORM, body: `access_token=${accessToken}` })
  }

  get(url: string, accessToken: string): Promise<Response> {
    return (
      this.#dpop?.call(url, async () => ({}), accessToken) ??
      this.rules.fetch(url, { headers: { authorization: `Bearer ${accessToken}` } })
    )
  }

  /** An authenticated request. */
  async post(name: Endpoint, params: Record<string, string>): Promise<Response> {
    const url = this.#endpoint(name)
    const init = async (): Promise<Call> => {
      const { fields, headers } = await this.#authentication(url)
      return {
        method: 'POST',
        headers: { ...FORM, ...headers },
        body: new URLSearchParams({ ...params, ...fields }).toString(),
      }
    }
    return name === 'token_endpoint' && this.#dpop ? this.#dpop.call(url, init) : this.rules.fetch(url, await init())
  }

  #endpoint(name: Endpoint): string {
    const ignoresAlias = name === 'userinfo_endpoint' && this.rules.has('mtls-alias-for-token-only')
    return ((!ignoresAlias && this.metadata.mtls_endpoint_aliases?.[name]) || this.metadata[name]) as string
  }

  async #authentication(url: string): Promise<{ fields: Record<string, string>; headers?: Record<string, string> }> {
    const { rules } = this
    const { clientId: client_id, clientSecret: client_secret } = rules.settings
    const method = rules.registered('token_endpoint_auth_method')
    if (method === 'private_key_jwt') {
      const claims = {
        iss: client_id,
        sub: client_id,
        aud: rules.has('assertion-aud-is-endpoint') ? url : this.metadata.issuer,
        jti: randomUUID(),
      }
      const client_assertion = await signed(claims, { alg: assertionAlg(rules) })
      return {
        fields: {
          client_id,
          client_assertion,
          client_assertion_type: 'urn:ietf:params:oauth:client-assertion-type:jwt-bearer',
        },
      }
    }
    if (!client_secret || method === 'tls_client_auth') return { fields: { client_id } }
    if (method === 'client_secret_post') return { fields: { client_id, client_secret } }
    const pair = [client_id, client_secret].map((part) =>
      rules.has('basic-not-encoded') ? part : encodeURIComponent(part),
    )
    return {
      fields: { client_id },
      headers: { authorization: `Basic ${Buffer.from(pair.join(':')).toString('base64')}` },
    }
  }
}

/** Registers the client, and returns the settings with what the OP issued. */
export async function register(metadata: Metadata, rules: Rules): Promise<Settings> {
  const { settings, origin } = rules
  const responseType = settings.request?.response_type ?? 'code'
  const grant_types = [
    'authorization_code',
    'refresh_token',
    ...(responseType.includes('token') && !rules.has('registration-omits-implicit') ? ['implicit'] : []),
  ]
  const client = {
    redirect_uris: [`${origin}/callback`],
    jwks_uri: `${origin}/jwks`,
    response_types: [responseType],
    grant_types,
    ...settings.registration,
  }
  const response = await rules.fetch(metadata.registration_endpoint ?? '', {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(client),
  })
  ensure(response.ok, `the registration got a ${response.status}`)
  const { client_id, client_secret } = await response.json()
  return { ...settings, clientId: client_id, clientSecret: client_secret }
}
