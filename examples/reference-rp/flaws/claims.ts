import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import { type CheckName, type Expectations, LEEWAY, listOf, now } from '../tokens/claims.ts'
import { type Flaw, type Flaws, replace, skip } from './flaw.ts'

type Check = (claims: Json, expected: Expectations) => boolean

const instead = (name: CheckName, check: Check): Flaw => replace('claims', name, () => check)

/** It lets more through than it should. */
const alsoTakes = (name: CheckName, isTaken: Check): Flaw =>
  replace(
    'claims',
    name,
    (usual: Check) => (claims: Json, expected: Expectations) => isTaken(claims, expected) || usual(claims, expected),
  )

/** It refuses what is valid. */
const alsoNeeds = (name: CheckName, holds: Check): Flaw =>
  replace(
    'claims',
    name,
    (usual: Check) => (claims: Json, expected: Expectations) => holds(claims, expected) && usual(claims, expected),
  )

const KNOWN_CLAIMS =
  /^(iss|sub|aud|azp|exp|nbf|iat|nonce|acr|amr|sid|auth_time|\w+_hash|\w*name|email\w*|groups|note|jti|events|code|state)$/

const nonceFromAnyBrowser: Flaw = (parts) =>
  alsoTakes('nonce', ({ nonce }) => [...parts.sessions.logins.values()].some(({ request }) => request.nonce === nonce))(
    parts,
  )

export const claimFlaws: Flaws = {
  'iss-unchecked': skip('claims', 'iss'),
  'iss-if-present': alsoTakes('iss', ({ iss }) => !iss),
  'iss-normalised': instead('iss', ({ iss }, { issuer }) => String(iss).toLowerCase().replace(/\/$/, '') === issuer),
  'iss-compared-as-url': instead('iss', ({ iss }, { issuer }) => URL.parse(String(iss))?.href === new URL(issuer).href),
  'iss-contained': instead('iss', ({ iss }, { issuer }) => issuer.includes(String(iss))),
  'iss-starts-with': instead('iss', ({ iss }, { issuer }) => String(iss).startsWith(issuer)),
  'iss-any-of-array': instead('iss', ({ iss }, { issuer }) => listOf(iss).includes(issuer)),
  'iss-same-host': instead('iss', ({ iss }, { issuer }) => URL.parse(String(iss))?.host === new URL(issuer).host),

  'aud-unchecked': skip('claims', 'aud'),
  'aud-if-present': alsoTakes('aud', ({ aud }) => aud === undefined),
  'aud-or-azp': alsoTakes('aud', ({ azp }, { audience }) => azp === audience),
  'aud-substring': instead('aud', ({ aud }, { audience = '' }) => String(aud).includes(audience)),
  'aud-first-only': replace(
    'claims',
    'check',
    (usual) =>
      (claims, ...rest) =>
        usual({ ...claims, aud: listOf(claims.aud)[0] }, ...rest),
  ),
  'api-aud-string-only': instead('aud', ({ aud }, { audience }) => aud === audience),
  'aud-trust-unchecked': skip('claims', 'audTrust'),
  'aud-trust-list-ignored': replace('settings', 'trustedAudiences', () => []),

  'azp-unchecked': skip('claims', 'azp'),
  'azp-only-with-several': alsoTakes('azp', ({ aud }) => listOf(aud).length <= 1),
  'azp-needed-for-any-array': alsoNeeds('azp', ({ aud, azp }) => !Array.isArray(aud) || azp !== undefined),
  'azp-refused-with-one': alsoNeeds('azp', ({ aud, azp }) => listOf(aud).length > 1 || azp === undefined),

  'exp-unchecked': skip('claims', 'exp'),
  'exp-if-truthy': alsoTakes('exp', ({ exp }) => !exp),
  'exp-not-less-than': instead('exp', ({ exp }) => !(Number(exp) < now() - LEEWAY)),
  'exp-against-iat': instead('exp', ({ exp, iat }) => Number(exp) > Number(iat)),
  'exp-in-milliseconds': instead('exp', ({ exp }) => Number(exp) > Date.now()),
  'exp-half-hour-leeway': instead('exp', ({ exp }) => typeof exp === 'number' && exp > now() - 1800),
  'exp-integer-only': alsoNeeds('exp', ({ exp }) => Number.isInteger(exp)),
  'nbf-unchecked': skip('claims', 'nbf'),
  'nbf-read-as-exp': instead('nbf', ({ nbf }) => nbf === undefined || Number(nbf) > now()),
  'iat-unchecked': skip('claims', 'iat'),
  'iat-coerced': instead('iat', ({ iat }) => Number.isFinite(Number(iat))),
  'iat-window-unchecked': skip('claims', 'iatWindow'),
  'iat-no-skew': alsoNeeds('iatWindow', ({ iat }) => typeof iat !== 'number' || iat <= now()),

  'sub-unchecked': skip('claims', 'sub'),
  'sub-if-defined': instead('sub', ({ sub }) => sub !== undefined),
  'sub-uuid-only': instead('sub', ({ sub }) => /^[\da-f-]{36}$/.test(String(sub))),
  'sub-64-characters': alsoNeeds('sub', ({ sub }) => String(sub).length <= 64),

  'nonce-unchecked': skip('claims', 'nonce'),
  'nonce-if-truthy': alsoTakes('nonce', ({ nonce }) => !nonce),
  'nonce-starts-with': instead('nonce', ({ nonce }, { request }) => String(nonce).startsWith(request?.nonce ?? '')),
  'nonce-from-any-browser': nonceFromAnyBrowser,

  'acr-unchecked': skip('claims', 'acr'),
  'acr-if-present': alsoTakes('acr', ({ acr }) => acr === undefined),
  'acr-whole-list': instead('acr', ({ acr }, { request }) => !request?.acr_values || acr === request.acr_values),
  'auth-time-unchecked': skip('claims', 'authTime'),
  'auth-time-if-present': alsoTakes('authTime', ({ auth_time }) => auth_time === undefined),
  'max-age-in-milliseconds': alsoNeeds(
    'authTime',
    ({ auth_time }, { request }) =>
      !request?.max_age || Number(auth_time) >= now() - LEEWAY - Number(request.max_age) / 1000,
  ),
  'amr-unchecked': skip('claims', 'amr'),

  'claims-closed-schema': replace('claims', 'check', (usual) => (claims, ...rest) => {
    usual(claims, ...rest)
    ensure(
      Object.keys(claims).every((name) => KNOWN_CLAIMS.test(name)),
      'the token has an unknown claim',
    )
  }),

  'typ-unchecked': skip('idTokens', 'hasRightType'),
  'hash-unchecked': skip('idTokens', 'hasRightHash'),
  'hash-if-present': replace(
    'idTokens',
    'hasRightHash',
    (usual) => (jws, claim, value) => jws.claims[claim] === undefined || usual(jws, claim, value),
  ),
}
