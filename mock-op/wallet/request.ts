import { randomBytes, X509Certificate } from 'node:crypto'
import { compactVerify, type JWK } from 'jose'
import { membersOf, textOf } from '../../base/members.ts'
import type { HttpResponse } from '../http/http-request.ts'
import { decodeObject } from '../messages/fields.ts'
import type { Claims } from '../messages/messages.ts'
import type { RequestObject, WalletRequest } from './messages.ts'
import { answerTo } from './query.ts'

/** What reaches the wallet first: the parameters of a URL, or the data of a call of the Digital Credentials API. */
export interface Invocation {
  params: Claims
  origin?: string
}

/** With a form it posts, and without one it gets. */
export type FetchObject = (url: string, form?: Record<string, string>) => Promise<HttpResponse>

const JSON_PARAMS = ['dcql_query', 'client_metadata']
const MODES = ['direct_post', 'direct_post.jwt', 'post', 'fragment', 'dc_api', 'dc_api.jwt']

const WALLET_METADATA = JSON.stringify({
  vp_formats_supported: {
    'dc+sd-jwt': { 'sd-jwt_alg_values': ['ES256'], 'kb-jwt_alg_values': ['ES256'] },
    mso_mdoc: { issuerauth_alg_values: [-7], deviceauth_alg_values: [-7] },
  },
  client_id_prefixes_supported: ['redirect_uri', 'x509_san_dns', 'x509_hash'],
})

function withJsonParsed(params: Claims): Claims {
  const parse = (name: string, value: unknown): unknown => {
    try {
      return JSON_PARAMS.includes(name) && typeof value === 'string' ? JSON.parse(value) : value
    } catch {
      throw new Error(`its ${name} is not JSON.`)
    }
  }
  return Object.fromEntries(Object.entries(params).map(([name, value]) => [name, parse(name, value)]))
}

async function isSignedByLeaf(jws: string, leaf: unknown): Promise<boolean> {
  try {
    await compactVerify(jws, new X509Certificate(Buffer.from(String(leaf), 'base64')).publicKey)
    return true
  } catch {
    return false
  }
}

async function opened(jws: string, how: Pick<RequestObject, 'by' | 'mediaType'>): Promise<[Claims, RequestObject]> {
  const [header, claims] = jws.split('.', 2).map(decodeObject)
  if (!header || !claims) throw new Error('its request object is not a signed JWT.')
  const [leaf] = Array.isArray(header.x5c) ? header.x5c : []
  return [claims, { ...how, header, isSignedByLeaf: leaf === undefined ? undefined : await isSignedByLeaf(jws, leaf) }]
}

/** The Digital Credentials API's form with several signatures. The first is as good as any. */
function asCompact(request: unknown): string | undefined {
  const { payload, signatures } = membersOf(request)
  if (!Array.isArray(signatures)) return textOf(request)
  const first = membersOf(signatures[0])
  return `${first.protected}.${payload}.${first.signature}`
}

async function withObject(outer: Claims, fetch: FetchObject, walletNonce?: string): Promise<[Claims, RequestObject?]> {
  const uri = textOf(outer.request_uri)
  const inline = asCompact(outer.request)
  if (!uri) return inline ? opened(inline, { by: 'value' }) : [outer]
  const form = walletNonce ? { wallet_metadata: WALLET_METADATA, wallet_nonce: walletNonce } : undefined
  const { status, headers, body } = await fetch(uri, form)
  if (status !== 200) throw new Error(`its request_uri answered ${status}.`)
  return opened(body.trim(), { by: 'reference', mediaType: headers['content-type'] })
}

export const modeOf = ({ params, origin }: Pick<WalletRequest, 'params' | 'origin'>): string =>
  textOf(params.response_mode) ?? (origin ? 'dc_api' : 'fragment')

/** Absent over the Digital Credentials API. */
export const responseUriOf = ({ params, origin }: Pick<WalletRequest, 'params' | 'origin'>): string | undefined =>
  origin
    ? undefined
    : textOf(params.response_uri ?? params.redirect_uri ?? /^redirect_uri:(.*)/.exec(String(params.client_id))?.[1])

/** The key that the response is encrypted to. Absent when the verifier asks for no encryption. */
export function encryptionKeyOf(request: Pick<WalletRequest, 'params' | 'origin'>): JWK | undefined {
  const { keys } = membersOf(membersOf(request.params.client_metadata).jwks)
  const usable: JWK[] = Array.isArray(keys) ? keys.filter((key) => (membersOf(key).use ?? 'enc') === 'enc') : []
  return modeOf(request).endsWith('.jwt') ? usable[0] : undefined
}

function whyUnanswerable(request: Pick<WalletRequest, 'params' | 'origin'>, types: string[]): string | undefined {
  const { params, origin } = request
  const mode = modeOf(request)
  const reasons: [unknown, string][] = [
    [
      types.some((type) => !['vp_token', 'id_token'].includes(type)),
      `its response_type is "${types.join(' ')}". The wallet gives a vp_token, an id_token or both.`,
    ],
    [!MODES.includes(mode), `its response_mode is "${mode}". The wallet has ${MODES.join(', ')}.`],
    [!origin && !responseUriOf(request), 'it has no response_uri.'],
    [typeof params.nonce !== 'string', 'it has no nonce.'],
    [
      mode.endsWith('.jwt') && !encryptionKeyOf(request),
      `it asks for ${mode}, and its client_metadata.jwks has no key for encryption.`,
    ],
    [params.transaction_data, 'it has transaction_data, which the wallet does not support.'],
    [
      types.includes('vp_token') && !params.dcql_query,
      'it has no dcql_query. A scope, or the presentation_definition of the drafts, is not supported.',
    ],
  ]
  return reasons.find(([holds]) => holds)?.[1]
}

/** Throws when the wallet cannot answer the request, in words that follow a colon. */
export async function readRequest(
  { params: outer, origin }: Invocation,
  fetch: FetchObject,
  { posts = false } = {},
): Promise<WalletRequest> {
  const walletNonce = posts ? randomBytes(16).toString('base64url') : undefined
  const [inner, object] = await withObject(outer, fetch, walletNonce)
  const params = withJsonParsed(inner)
  const types = (textOf(params.response_type) ?? '').split(' ')
  const problem = whyUnanswerable({ params, origin }, types)
  if (problem) throw new Error(problem)
  const answer = types.includes('vp_token') ? answerTo(params.dcql_query) : { choices: [], queryProblems: [] }
  return { params, outer, object, origin, walletNonce, asksForIdToken: types.includes('id_token'), ...answer }
}
