import { decodeJwt } from 'jose'
import { checkClaims } from './claims.ts'
import { KeySet } from './key-set.ts'
import { discover, type OpClient } from './op-client.ts'
import { decrypt } from './own-keys.ts'
import { ensure, type Json, type Rules } from './settings.ts'
import { verifyJws } from './signature.ts'

export async function readUserinfo(response: Response, op: OpClient): Promise<Json> {
  const { rules } = op
  const text = await decrypt(await response.text(), 'userinfo', rules)
  if (!rules.registered('userinfo_signed_response_alg')) return JSON.parse(text)
  if (rules.has('userinfo-jwt-only-decoded')) return decodeJwt(text)
  const { claims } = await verifyJws(text, op.verifier('userinfo'))
  if (!rules.has('userinfo-jwt-claims-unchecked'))
    checkClaims(claims, rules, { issuer: op.metadata.issuer }, ['iss', 'aud'])
  return claims
}

function isAbout({ sub }: Json, subject: unknown, rules: Rules): boolean {
  if (rules.has('userinfo-sub-unchecked') || (rules.has('userinfo-sub-if-present') && sub === undefined)) return true
  return rules.has('userinfo-sub-starts-with') ? String(sub).startsWith(String(subject)) : sub === subject
}

interface Source {
  JWT?: string
  endpoint?: string
  access_token?: string
}

async function claimsFrom(source: Source, op: OpClient): Promise<Json> {
  const { rules } = op
  const jwt =
    source.JWT ??
    (await (
      await rules.fetch(source.endpoint ?? '', { headers: { authorization: `Bearer ${source.access_token}` } })
    ).text())
  const claims = decodeJwt(jwt)
  if (rules.has('sources-only-decoded')) return claims
  const issuer = String(claims.iss)
  ensure(new URL(issuer).origin === new URL(op.metadata.issuer).origin, 'the Claims Provider is not a trusted one')
  const keys = new KeySet((await discover(issuer, rules)).jwks_uri, rules)
  const { alg } = op.verifier('id_token')
  await verifyJws(jwt, { rules, keys, alg: /^(HS|none)/.test(alg) ? 'RS256' : alg })
  if (!rules.has('sources-exp-unchecked')) checkClaims(claims, rules, { issuer }, ['exp'])
  return claims
}

/** The claims of UserInfo and of its claim sources. What does not hold is dropped, and the login goes on. */
export async function userClaims(accessToken: string, subject: unknown, op: OpClient): Promise<Json> {
  const { rules } = op
  const response = await op.userinfo(accessToken)
  ensure(
    !rules.has('userinfo-json-only') || response.headers.get('content-type')?.includes('json'),
    'UserInfo is not JSON',
  )
  const claims = await readUserinfo(response, op).catch(() => undefined)
  if (!claims || !isAbout(claims, subject, rules)) return {}
  ensure(
    !rules.has('userinfo-flat-only') || Object.values(claims).every((value) => typeof value !== 'object'),
    'UserInfo has a nested value',
  )
  const {
    _claim_names = {},
    _claim_sources = {},
    ...own
  } = claims as { _claim_names?: Record<string, string>; _claim_sources?: Record<string, Source> }
  const resolved = Object.entries(_claim_names).map(async ([name, source]) => {
    const value = (await claimsFrom(_claim_sources[source] ?? {}, op).catch((): Json => ({})))[name]
    return value === undefined ? [] : [[name, value]]
  })
  return { ...own, ...Object.fromEntries((await Promise.all(resolved)).flat()) }
}
