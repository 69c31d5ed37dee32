import type { JWK } from 'jose'
import { membersOf } from '../../base/members.ts'
import type { AuthorizationResponse, Claims, HttpAnswer, JwtDraft, Params, PollAnswer } from './messages.ts'

const CREDENTIALS = new Set(['code', 'access_token', 'refresh_token', 'id_token', 'response', 'auth_req_id', 'bearer'])

function prefixed(prefix: string, members: Claims): Claims {
  const present = Object.entries(members).filter(([, value]) => value !== undefined)
  return Object.fromEntries(present.map(([name, value]) => [prefix + name, value]))
}

/** Enough of each credential to tell two apart, and too little to use. */
function abbreviated(members: Claims): Claims {
  const shorten = (value: string): string => `${value.slice(0, 6)}…${value.slice(-4)} (${value.length} characters)`
  return Object.fromEntries(
    Object.entries(members).map(([name, value]) => [
      name,
      CREDENTIALS.has(name) && typeof value === 'string' ? shorten(value) : value,
    ]),
  )
}

export function decodeObject(part: string | undefined): Claims | undefined {
  try {
    const value = JSON.parse(Buffer.from(part ?? '', 'base64url').toString())
    return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined
  } catch {
    return undefined
  }
}

function protectionFields({ signer, afterSigning, encryption, afterEncrypting }: JwtDraft): Claims {
  return prefixed('', {
    signature: afterSigning?.label ?? `made with ${signer.label}`,
    encryption:
      encryption &&
      `${encryption.alg} and ${encryption.enc}, to ${encryption.label}${afterEncrypting ? `; ${afterEncrypting.label}` : ''}`,
  })
}

/** What cases change in an entity's metadata. All of it would fill pages. */
const OF_METADATA = ['issuer', 'authorization_endpoint', 'client_registration_types_supported', 'client_id']

/** An entity statement shows its keys by their IDs. */
function claimFields(claims: Claims): Claims {
  const { jwks, metadata, ...rest } = claims
  const { keys } = membersOf(jwks)
  if (!Array.isArray(keys)) return prefixed('claims.', claims)
  const members = Object.values(membersOf(metadata)).flatMap((ofType) => Object.entries(membersOf(ofType)))
  return {
    ...prefixed('claims.', { ...rest, 'jwks.kid': keys.map(({ kid }) => kid) }),
    ...prefixed('claims.metadata.', Object.fromEntries(members.filter(([name]) => OF_METADATA.includes(name)))),
  }
}

export const draftFields = (draft: JwtDraft): Claims => ({
  ...prefixed('header.', draft.header),
  ...claimFields(draft.claims),
  ...protectionFields(draft),
})

/** Read back from the bytes, so that the evidence shows what was sent and not what was meant. */
export function sealedFields(draft: JwtDraft, inner: string | undefined): Claims {
  if (inner === undefined) return {}
  const [header, claims] = inner.split('.', 2).map(decodeObject)
  if (!header) return { token: inner, ...protectionFields(draft) }
  return {
    ...prefixed('header.', header),
    ...(claims ? claimFields(claims) : { payload: draft.payload }),
    ...protectionFields(draft),
  }
}

export const responseFields = ({ params, withheld }: AuthorizationResponse): Claims =>
  prefixed('', { ...abbreviated(params), withheld })

export const answerFields = ({ status, body }: HttpAnswer): Claims => ({
  status,
  ...(typeof body === 'string' ? { body } : prefixed('', abbreviated(body))),
})

export const pollFields = ({ poll, retryAfter, heldSeconds, ...answer }: PollAnswer): Claims => ({
  ...answerFields(answer),
  ...prefixed('', { poll, 'Retry-After': retryAfter, heldSeconds }),
})

export const pingFields = (ping: Params): Claims => prefixed('', abbreviated(ping))

export const memberFields = (members: Claims): Claims => prefixed('', members)

export const jwksFields = (keys: JWK[]): Claims =>
  Object.fromEntries(
    keys.map(({ kty, crv, use, alg, kid }, i) => [`keys.${i}`, prefixed('', { kty, crv, use, alg, kid })]),
  )
