import { createHash, randomBytes } from 'node:crypto'
import { decodeJwt } from 'jose'
import { authorizationUrl } from './authorization-request.ts'
import { checkClaims } from './claims.ts'
import { validateIdToken } from './id-token.ts'
import { discover, OpClient, register, type Tokens } from './op-client.ts'
import { ensure, type Json, Rules, type Settings } from './settings.ts'
import { Unreadable, verifyJws } from './signature.ts'
import { readUserinfo, userClaims } from './userinfo.ts'

type Params = Record<string, string>

export interface PendingLogin {
  request: Params
  verifier: string
}

export interface User {
  claims: Json
  /** The claims of the first ID token. */
  identity: Json
  tokens: Partial<Tokens>
  sessionState?: string
}

export const random = (): string => randomBytes(24).toString('base64url')

const CALLBACK_PARAMS = [
  'code',
  'state',
  'iss',
  'id_token',
  'access_token',
  'token_type',
  'expires_in',
  'scope',
  'session_state',
]

/** The protocol, with no web server around it. */
export class RelyingParty {
  readonly rules: Rules
  readonly op: OpClient
  readonly #pendingNonces = new Set<string>()

  private constructor(op: OpClient) {
    this.op = op
    this.rules = op.rules
  }

  static async create(settings: Settings): Promise<RelyingParty> {
    const rules = new Rules(settings)
    const metadata = await discover(settings.issuer, rules)
    return new RelyingParty(
      new OpClient(metadata, settings.registers ? new Rules(await register(metadata, rules)) : rules),
    )
  }

  async begin(): Promise<{ url: string; pending: PendingLogin }> {
    const { rules } = this
    const verifier = rules.has('pkce-verifier-constant') ? 'v'.repeat(43) : random() + random()
    const usual = {
      client_id: rules.settings.clientId,
      redirect_uri: `${rules.origin}/callback`,
      response_type: 'code',
      scope: 'openid profile email',
      state: rules.has('state-not-sent') ? null : rules.has('state-constant') ? 'state' : random(),
      nonce: random().repeat(rules.has('nonce-very-long') ? 4 : 1),
      resource: rules.settings.callsResource ? rules.settings.resource : null,
      code_challenge: rules.has('pkce-not-sent') ? null : createHash('sha256').update(verifier).digest('base64url'),
    }
    const request = Object.fromEntries(
      Object.entries({ ...usual, ...rules.settings.request }).filter(
        ([, value]) => value !== null && value !== undefined,
      ),
    ) as Params
    if (request.code_challenge) request.code_challenge_method = 'S256'
    if (request.nonce && rules.has('nonce-from-any-browser')) this.#pendingNonces.add(request.nonce)
    return {
      url: await authorizationUrl(request, this.op),
      pending: { request, verifier },
    }
  }

  async finish(callback: Params, pending: PendingLogin | undefined): Promise<User> {
    const { rules, op } = this
    ensure(pending, 'this browser began no login')
    const params = pending.request.response_mode?.endsWith('jwt')
      ? await this.#openResponse(callback.response ?? '')
      : callback
    this.#checkCallback(params, pending.request)
    const wanted = pending.request.response_type?.split(' ') ?? []
    if (rules.has('access-token-taken-for-login') && params.access_token && !params.id_token)
      return this.#byUserinfoAlone(params.access_token)

    const expected = { request: pending.request, pendingNonces: this.#pendingNonces }
    const front = wanted.includes('id_token') ? await validateIdToken(params.id_token, op, expected, params) : undefined
    const tokens: Partial<Tokens> = wanted.includes('code')
      ? await this.#redeem(params.code, pending)
      : { access_token: params.access_token, id_token: params.id_token }
    const isPlainOauth =
      rules.has('id-token-due-only-by-scope') && !tokens.id_token && !tokens.scope?.includes('openid')
    if (isPlainOauth) return this.#byUserinfoAlone(tokens.access_token ?? '')
    let identity = front
    try {
      if (wanted.includes('code')) {
        identity =
          front && rules.has('second-token-only-decoded')
            ? decodeJwt(tokens.id_token ?? '')
            : await validateIdToken(tokens.id_token, op, expected)
      }
    } catch (error) {
      if (error instanceof Unreadable && rules.has('falls-back-to-userinfo'))
        return this.#byUserinfoAlone(tokens.access_token ?? '')
      throw error
    }
    ensure(identity, 'there is no ID token')
    ensure(
      !front || front.sub === identity.sub || rules.has('pair-unchecked'),
      'the two ID tokens are for different users',
    )
    const more = tokens.access_token ? await this.#useAccessToken(tokens.access_token, identity.sub) : {}
    return { claims: { ...identity, ...more }, identity, tokens, sessionState: params.session_state }
  }

  async refresh(user: User): Promise<User> {
    const { rules, op } = this
    const tokens = await op.grant({ grant_type: 'refresh_token', refresh_token: user.tokens.refresh_token ?? '' })
    const kept = {
      ...user.tokens,
      ...tokens,
      ...(rules.has('refresh-token-not-replaced') && { refresh_token: user.tokens.refresh_token }),
    }
    if (!tokens.id_token && !rules.has('refresh-id-token-required')) return { ...user, tokens: kept }
    const claims = rules.has('refresh-token-only-decoded')
      ? decodeJwt(tokens.id_token ?? '')
      : await validateIdToken(tokens.id_token, op, {})
    ensure(
      claims.sub === user.identity.sub || rules.has('refresh-sub-unchecked'),
      'the refreshed ID token is for another user',
    )
    const sameAudience = JSON.stringify(claims.aud) === JSON.stringify(user.identity.aud)
    ensure(
      sameAudience || rules.has('refresh-aud-not-compared') || rules.has('refresh-token-only-decoded'),
      'the refreshed ID token has other audiences',
    )
    if (claims.nonce === undefined) ensure(!rules.has('refresh-nonce-required'), 'the refreshed ID token has no nonce')
    else
      ensure(
        (claims.nonce === user.identity.nonce || rules.has('refresh-nonce-not-compared')) &&
          !rules.has('refresh-nonce-refused'),
        'the refreshed ID token has a nonce',
      )
    return { ...user, claims: { ...user.claims, ...claims }, tokens: kept }
  }

  /** JARM. */
  async #openResponse(jwt: string): Promise<Params> {
    const { op, rules } = this
    const { claims } = await verifyJws(jwt, op.verifier('authorization'))
    checkClaims(claims, rules, { issuer: op.metadata.issuer }, ['iss', 'aud', 'exp'])
    const { aud: _aud, exp: _exp, ...params } = claims
    return { ...params, iss: op.metadata.issuer }
  }

  async #useAccessToken(accessToken: string, subject: unknown): Promise<Json> {
    const { op, rules } = this
    const { callsResource, resource = '', userinfo = true } = rules.settings
    if (callsResource) await (await op.get(resource, accessToken)).text()
    // A token for the resource is no good at UserInfo.
    const asks = callsResource ? rules.has('resource-token-sent-to-userinfo') : userinfo
    return asks ? userClaims(accessToken, subject, op) : {}
  }

  #checkCallback(params: Params, request: Params): void {
    const { rules } = this
    const skipsState = rules.has('state-unchecked') || (rules.has('state-if-present') && !params.state)
    ensure(skipsState || params.state === request.state, 'the state is wrong')
    ensure(!params.iss || !rules.has('callback-iss-refused'), 'no issuer is configured to compare iss with')
    const skipsIss =
      rules.has('callback-iss-unchecked') ||
      (!params.iss && (params.id_token || rules.has('callback-iss-if-present') || rules.has('callback-iss-refused')))
    ensure(skipsIss || params.iss === this.op.metadata.issuer, 'the iss parameter is wrong')
    ensure(
      !params.error || (params.code && rules.has('error-ignored-beside-code')),
      `${params.error}: ${params.error_description ?? ''}`,
    )
    ensure(
      !rules.has('callback-closed-schema') || Object.keys(params).every((name) => CALLBACK_PARAMS.includes(name)),
      'the callback has an unknown parameter',
    )
  }

  #redeem(code: string | undefined, { request, verifier }: PendingLogin): Promise<Tokens> {
    ensure(code, 'there is no code')
    return this.op.grant({
      grant_type: 'authorization_code',
      code: this.rules.has('code-cut-to-255') ? code.slice(0, 255) : code,
      redirect_uri: request.redirect_uri ?? '',
      ...(request.resource && { resource: request.resource }),
      ...(request.code_challenge && { code_verifier: verifier }),
    })
  }

  async #byUserinfoAlone(accessToken: string): Promise<User> {
    const response = await this.op.userinfo(accessToken)
    ensure(response.ok, 'UserInfo refused the access token')
    const claims = await readUserinfo(response, this.op)
    return { claims, identity: claims, tokens: { access_token: accessToken } }
  }
}
