import { ensure, type Json, LEEWAY, now, type Rules } from './settings.ts'

export interface Expectations {
  issuer: string
  /** The authorization request. Absent at a refresh. */
  request?: Record<string, string>
  /** Every nonce that is out, in any browser. */
  pendingNonces?: Set<string>
}

type Check = (claims: Json, rules: Rules, expected: Expectations) => unknown

const listOf = (value: unknown): unknown[] => (value === undefined ? [] : [value].flat())

const issuer: Check = ({ iss }, rules, { issuer }) => {
  const text = String(iss)
  if (rules.has('iss-if-present') && !iss) return true
  if (rules.has('iss-normalised')) return text.toLowerCase().replace(/\/$/, '') === issuer
  if (rules.has('iss-compared-as-url')) return URL.parse(text)?.href === new URL(issuer).href
  if (rules.has('iss-contained')) return issuer.includes(text)
  if (rules.has('iss-starts-with')) return text.startsWith(issuer)
  if (rules.has('iss-any-of-array')) return listOf(iss).includes(issuer)
  if (rules.has('iss-same-host')) return URL.parse(text)?.host === new URL(issuer).host
  return iss === issuer
}

const audience: Check = ({ aud, azp }, rules) => {
  const { clientId } = rules.settings
  if (rules.has('aud-if-present') && aud === undefined) return true
  if (rules.has('aud-or-azp') && azp === clientId) return true
  if (rules.has('aud-substring')) return String(aud).includes(clientId)
  return listOf(aud).includes(clientId)
}

const audienceTrust: Check = ({ aud }, rules) => {
  const { clientId, trustedAudiences = [] } = rules.settings
  const trusted = rules.has('aud-trust-list-ignored') ? [clientId] : [clientId, ...trustedAudiences]
  return !listOf(aud).includes(clientId) || listOf(aud).every((name) => trusted.includes(name as string))
}

const authorizedParty: Check = ({ aud, azp }, rules) => {
  const several = rules.has('azp-needed-for-any-array') ? Array.isArray(aud) : listOf(aud).length > 1
  if (rules.has('azp-only-with-several') && !several) return true
  if (rules.has('azp-refused-with-one') && !several) return azp === undefined
  return azp === undefined ? !several : azp === rules.settings.clientId
}

const expiry: Check = ({ exp, iat }, rules) => {
  if (rules.has('exp-if-truthy') && !exp) return true
  if (rules.has('exp-not-less-than')) return !(Number(exp) < now() - LEEWAY)
  if (rules.has('exp-against-iat')) return Number(exp) > Number(iat)
  if (rules.has('exp-in-milliseconds')) return Number(exp) > Date.now()
  if (rules.has('exp-integer-only') && !Number.isInteger(exp)) return false
  return typeof exp === 'number' && exp > now() - (rules.has('exp-half-hour-leeway') ? 1800 : LEEWAY)
}

const notBefore: Check = ({ nbf }, rules) =>
  nbf === undefined || (rules.has('nbf-read-as-exp') ? Number(nbf) > now() : Number(nbf) <= now() + LEEWAY)

const issuedAtWindow: Check = ({ iat }, rules) =>
  typeof iat !== 'number' || (iat > now() - 3600 && iat <= now() + (rules.has('iat-no-skew') ? 0 : LEEWAY))

const subject: Check = ({ sub }, rules) => {
  if (rules.has('sub-uuid-only')) return /^[\da-f-]{36}$/.test(String(sub))
  if (rules.has('sub-if-defined')) return sub !== undefined
  return typeof sub === 'string' && sub !== '' && sub.length <= (rules.has('sub-64-characters') ? 64 : 255)
}

const nonce: Check = ({ nonce }, rules, { request, pendingNonces }) => {
  if (!request?.nonce || (rules.has('nonce-if-truthy') && !nonce)) return true
  if (rules.has('nonce-starts-with')) return String(nonce).startsWith(request.nonce)
  if (rules.has('nonce-from-any-browser') && pendingNonces?.has(String(nonce))) return true
  return nonce === request.nonce
}

const authenticationContext: Check = ({ acr }, rules, { request }) => {
  const asked: string[] | undefined =
    request?.acr_values?.split(' ') ?? JSON.parse(request?.claims ?? '{}').id_token?.acr?.values
  if (!asked || (rules.has('acr-if-present') && acr === undefined)) return true
  return rules.has('acr-whole-list') ? acr === asked.join(' ') : asked.includes(acr as string)
}

const authenticationTime: Check = ({ auth_time }, rules, { request }) => {
  const maxAge = request?.prompt === 'login' ? '0' : request?.max_age
  if (maxAge === undefined || (rules.has('auth-time-if-present') && auth_time === undefined)) return true
  return Number(auth_time) >= now() - LEEWAY - Number(maxAge) / (rules.has('max-age-in-milliseconds') ? 1000 : 1)
}

const KNOWN_CLAIMS =
  /^(iss|sub|aud|azp|exp|nbf|iat|nonce|acr|amr|sid|auth_time|\w+_hash|\w*name|email\w*|groups|note|jti|events|code|state)$/

const CHECKS: Record<string, Check> = {
  iss: issuer,
  aud: audience,
  'aud-trust': audienceTrust,
  azp: authorizedParty,
  exp: expiry,
  nbf: notBefore,
  iat: ({ iat }, rules) => (rules.has('iat-coerced') ? Number.isFinite(Number(iat)) : typeof iat === 'number'),
  'iat-window': issuedAtWindow,
  sub: subject,
  nonce,
  acr: authenticationContext,
  'auth-time': authenticationTime,
  amr: ({ amr }, { settings }) => (settings.requiredAmr ?? []).every((method) => listOf(amr).includes(method)),
  schema: (claims, rules) =>
    !rules.has('claims-closed-schema') || Object.keys(claims).every((name) => KNOWN_CLAIMS.test(name)),
}

/** The flaw NAME-unchecked switches off one check alone. */
export function checkClaims(claims: Json, rules: Rules, expected: Expectations, names = Object.keys(CHECKS)): void {
  const seen = rules.has('aud-first-only') ? { ...claims, aud: listOf(claims.aud)[0] } : claims
  for (const name of names) {
    ensure(rules.has(`${name}-unchecked`) || CHECKS[name]?.(seen, rules, expected), `the token fails the ${name} check`)
  }
}
