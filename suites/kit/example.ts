import { authorityId } from '../../mock-op/federation/entities.ts'
import type { ClientMetadata } from '../../mock-op/messages/client.ts'
import {
  answerFields,
  draftFields,
  jwksFields,
  memberFields,
  pingFields,
  pollFields,
  responseFields,
  sealedFields,
} from '../../mock-op/messages/fields.ts'
import {
  type Claims,
  type Hook,
  hooksOf,
  type JwtDraft,
  LOGOUT_EVENT,
  type LoginContext,
  type MessageName,
} from '../../mock-op/messages/messages.ts'
import { personaFor } from '../../mock-op/state/personas.ts'
import { Drafts } from '../../mock-op/tokens/drafts.ts'
import type { KeyRing } from '../../mock-op/tokens/keys.ts'
import { seal } from '../../mock-op/tokens/seal.ts'
import { hashClaims } from '../../mock-op/tokens/token-hash.ts'
import type { CatalogueEntry } from '../entries.ts'
import { isCommon } from './needs.ts'
import { assumedFacts } from './rp/assumed-facts.ts'

export interface Example {
  name: MessageName
  valid: Claims
  sent: Claims
  /** For a JWT, the token itself. */
  token?: string
}

const ISSUER = 'https://op.example.com'
const OTHER_PROVIDER = 'https://first-op.example.com'
const API = 'https://api.example.com'
const CLIENT = {
  client_id: 'example-app',
  client_secret: 'an-example-secret-of-at-least-32-bytes',
  redirect_uris: ['https://app.example.com/callback'],
}
const REQUEST = assumedFacts(CLIENT).request

const TYPES: Partial<Record<MessageName, string>> = {
  accessToken: 'at+jwt',
  dpopProof: 'dpop+jwt',
  logoutToken: 'logout+jwt',
  registrationResponse: 'explicit-registration-response+jwt',
}

const HASHED = { at_hash: 'an-access-token', c_hash: 'an-authorization-code', s_hash: REQUEST.state }

const REGISTRATIONS: Partial<ClientMetadata>[] = [
  {},
  { id_token_signed_response_alg: 'HS256' },
  { id_token_signed_response_alg: 'ES256' },
  { id_token_encrypted_response_alg: 'A256KW', id_token_encrypted_response_enc: 'A256GCM' },
  { id_token_encrypted_response_alg: 'RSA-OAEP' },
]

/** The registration that meets most of the case's needs. */
function clientFor({ rule, testCase }: CatalogueEntry): ClientMetadata {
  const needs = [...(rule.needs ?? []), ...(testCase.needs ?? [])].filter(isCommon)
  const unmet = (client: ClientMetadata): number => needs.filter((need) => need(assumedFacts(client))).length
  return REGISTRATIONS.map((registration) => ({ ...CLIENT, ...registration })).reduce((best, client) =>
    unmet(client) < unmet(best) ? client : best,
  )
}

function contextFor(client: ClientMetadata, keys: KeyRing, drafts: Drafts, main: string): LoginContext {
  return {
    client,
    keys,
    issuer: ISSUER,
    request: REQUEST,
    policy: {},
    channel: 'back',
    now: Math.floor(Date.now() / 1000),
    url: (path) => ISSUER + path,
    tenant: (name) => `${ISSUER}/tenants/${name}`,
    main: { issuer: main, authorizationEndpoint: `${main}/authorize` },
    notes: {},
    persona: personaFor(0, 'user'),
    stranger: personaFor(0, 'stranger'),
    accessToken: async () => 'an-access-token',
    seal: async (draft) => (await seal(draft)).token ?? '',
    encryptionFor: (alg, enc) => drafts.encryption(client, alg, enc),
    serveClaims: () => ({ endpoint: `${ISSUER}/claims`, access_token: 'an-access-token' }),
  }
}

/** Of a federation's statement, with the keys left out. */
function statementClaims(name: MessageName, { now, main, client }: LoginContext): Claims | undefined {
  const [anchor, intermediate] = [authorityId(main.issuer, 'anchor'), authorityId(main.issuer, 'intermediate')]
  const by = (iss: string, sub: string): Claims => ({ iss, sub, aud: undefined, iat: now, jwks: { keys: [] } })
  const statements: Partial<Record<MessageName, Claims>> = {
    opConfiguration: {
      ...by(ISSUER, ISSUER),
      authority_hints: [anchor],
      metadata: { openid_provider: { issuer: ISSUER, client_registration_types_supported: ['automatic'] } },
    },
    opStatement: by(anchor, ISSUER),
    intermediateStatement: by(anchor, intermediate),
    anchorConfiguration: by(anchor, anchor),
    registrationResponse: { ...by(ISSUER, client.client_id), aud: client.client_id, trust_anchor: anchor },
  }
  return statements[name]
}

function claimsOfKind(name: MessageName, { now, persona: { sub } }: LoginContext): Claims {
  if (name === 'dpopProof')
    return {
      iss: undefined,
      aud: undefined,
      exp: undefined,
      iat: now,
      htm: 'GET',
      htu: API,
      ath: 'a-hash',
      jti: 'an-id',
    }
  if (name === 'accessToken')
    return { aud: API, sub: 'repo:acme/shop:ref:refs/heads/main', iat: now, scope: 'orders:read' }
  if (name === 'jarm') return { code: 'an-authorization-code', state: REQUEST.state }
  if (name === 'logoutToken') return { sub, iat: now, sid: 'a-session', jti: 'an-id', events: { [LOGOUT_EVENT]: {} } }
  return { sub, iat: now, nonce: REQUEST.nonce, acr: REQUEST.acr_values, auth_time: now }
}

/** What the case sends, made without a server. Absent for a case that changes no message. */
export async function exampleOf(entry: CatalogueEntry, keys: KeyRing): Promise<Example | undefined> {
  const { fault } = entry.testCase
  const [name] = hooksOf(fault)
  if (!name) return undefined
  if (entry.rule.kind === 'verifier')
    return (await import('./verifier/example.ts')).presentationExample(entry.testCase, keys)
  if (entry.rule.kind === 'wallet') return (await import('../../mock-op/issuer/example.ts')).issuerExample(fault, keys)
  const client = clientFor(entry)
  if (client.id_token_encrypted_response_alg?.startsWith('RSA'))
    client.jwks = { keys: [{ ...(await keys.get('RS256', 'encryption')).jwk, use: 'enc' }] }
  const drafts = new Drafts(keys, () => Promise.reject(new Error('an example fetches nothing')))
  const context = contextFor(
    client,
    keys,
    drafts,
    entry.rule.onlyWith?.includes('secondProvider') ? OTHER_PROVIDER : ISSUER,
  )
  const { now, persona } = context
  const apply = async <Message>(valid: Message, fieldsOf: (message: Message) => Claims): Promise<Example> => ({
    name,
    valid: fieldsOf(valid),
    sent: fieldsOf(await (fault[name] as unknown as Hook<Message>)(valid, context)),
  })
  switch (name) {
    case 'authorizationResponse':
      return apply(
        {
          redirectUri: '',
          mode: 'query' as const,
          params: { code: 'an-authorization-code', state: REQUEST.state, iss: ISSUER },
        },
        responseFields,
      )
    case 'tokenResponse':
    case 'refreshResponse':
      return apply(
        {
          status: 200,
          body: {
            access_token: 'an-access-token',
            token_type: 'Bearer',
            expires_in: 3600,
            id_token: 'header.payload.signature',
          },
        },
        answerFields,
      )
    case 'acknowledgement':
      return apply(
        { status: 200, body: { auth_req_id: 'the-id-of-the-request', expires_in: 120, interval: 1 } },
        answerFields,
      )
    case 'pollResponse':
      return apply({ poll: 1, status: 400, body: { error: 'authorization_pending' } }, pollFields)
    case 'ping':
      return apply({ bearer: 'its-own-notification-token', auth_req_id: 'the-id-of-the-request' }, pingFields)
    case 'userinfo':
      return apply({ ...persona }, memberFields)
    case 'presentation':
      return apply({ scheme: 'DPoP', certificate: 'own' }, memberFields)
    case 'dpopChallenge':
      return apply({ scheme: 'DPoP' }, memberFields)
    case 'frontChannelLogout':
      return apply({ iss: ISSUER, sid: 'a-session' }, memberFields)
    case 'postLogoutResponse':
      return apply({ state: REQUEST.state }, memberFields)
    case 'discovery':
      return apply(
        {
          issuer: ISSUER,
          authorization_endpoint: `${ISSUER}/authorize`,
          token_endpoint: `${ISSUER}/token`,
          jwks_uri: `${ISSUER}/jwks`,
        },
        memberFields,
      )
    case 'jwks':
      return apply([(await keys.get('ES256')).jwk, (await keys.get('ES256', 'next')).jwk], jwksFields)
    default: {
      const statement = statementClaims(name, context)
      const claims = {
        iss: ISSUER,
        aud: client.client_id,
        exp: now + 3600,
        ...(statement ?? claimsOfKind(name, context)),
      }
      const format = {
        typ: TYPES[name] ?? (statement && 'entity-statement+jwt'),
        alg: name === 'dpopProof' ? 'ES256' : (client.id_token_signed_response_alg ?? 'RS256'),
        encryptionAlg: client.id_token_encrypted_response_alg,
        encryptionEnc: client.id_token_encrypted_response_enc,
      }
      const hashes = entry.testCase.channel === 'front' ? hashClaims(HASHED, format.alg) : {}
      const valid = await drafts.valid(client, { ...claims, ...hashes }, format)
      const draft = await (fault[name] as Hook<JwtDraft>)(valid, context)
      const { token, inner } = await seal(draft)
      return { name, valid: draftFields(valid), sent: sealedFields(draft, inner), token }
    }
  }
}
