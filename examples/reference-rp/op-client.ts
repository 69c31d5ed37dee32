import { KeySet } from './key-set.ts'
import { ensure, type Json, type Rules } from './settings.ts'
import type { Verifier } from './signature.ts'

export interface Metadata {
  issuer: string
  authorization_endpoint: string
  token_endpoint: string
  userinfo_endpoint: string
  jwks_uri: string
  id_token_signing_alg_values_supported: string[]
}

export interface Tokens {
  access_token: string
  id_token?: string
  refresh_token?: string
}

export async function discover(issuer: string, rules: Rules): Promise<Metadata> {
  let base = rules.has('discovery-slash-kept') ? issuer : issuer.replace(/\/$/, '')
  if (rules.has('discovery-url-resolved-as-relative')) base = new URL('.', issuer).href.slice(0, -1)
  const response = await fetch(`${base}/.well-known/openid-configuration`)
  ensure(response.ok, `discovery answered ${response.status}`)
  const metadata = (await response.json()) as Metadata
  ensure(
    metadata.issuer === issuer || rules.has('discovery-issuer-unchecked'),
    `the discovery document is for ${metadata.issuer}`,
  )
  return rules.has('discovery-jwks-uri-guessed') ? { ...metadata, jwks_uri: `${base}/jwks` } : metadata
}

const TOKEN_MEMBERS = ['access_token', 'token_type', 'expires_in', 'refresh_token', 'id_token', 'scope']

/** The RP's side of the back channel. */
export class OpClient {
  readonly metadata: Metadata
  readonly keys: KeySet
  readonly rules: Rules

  constructor(metadata: Metadata, rules: Rules) {
    this.metadata = metadata
    this.keys = new KeySet(metadata.jwks_uri, rules)
    this.rules = rules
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
    const response = await this.#post(this.metadata.token_endpoint, params)
    ensure(response.ok, `the token endpoint answered ${response.status}`)
    const body = (await response.json()) as Json
    const type = String(body.token_type)
    ensure(
      rules.has('token-type-exact') ? type === 'Bearer' : type.toLowerCase() === 'bearer',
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
    return fetch(this.metadata.userinfo_endpoint, { headers: { authorization: `Bearer ${accessToken}` } })
  }

  #post(url: string, params: Record<string, string>): Promise<Response> {
    const { clientId, clientSecret } = this.rules.settings
    const body = new URLSearchParams({ ...params, client_id: clientId })
    const headers: Record<string, string> = {}
    if (clientSecret && this.rules.registered('token_endpoint_auth_method') === 'client_secret_post')
      body.set('client_secret', clientSecret)
    else if (clientSecret) {
      const pair = [clientId, clientSecret].map((part) =>
        this.rules.has('basic-not-encoded') ? part : encodeURIComponent(part),
      )
      headers.authorization = `Basic ${Buffer.from(pair.join(':')).toString('base64')}`
    }
    return fetch(url, { method: 'POST', headers, body })
  }
}
