import { jwt } from '../access-token/jwt.ts'
import type { Cause } from '../kit/cause.ts'

/** The cases of access-token/jwt whose names begin in one of these ways. */
const named = (...starts: string[]): string[] =>
  Object.keys(jwt.cases)
    .filter((name) => starts.some((start) => name.startsWith(start)))
    .map((name) => `${jwt.id}/${name}`)

export const callCauses: Cause[] = [
  {
    title: 'Never checks the signature of an access token',
    fix: "Verify the signature with a key from the OP's jwks_uri, under a fixed algorithm.",
    covers: named('signature', 'alg', 'hs256'),
    shownBy: ['access-token/jwt/signature-invalid', 'access-token/jwt/signature-payload-swapped'],
    refutedBy: named('signature'),
  },
  {
    title: 'Accepts an unsigned access token',
    fix: 'Give the JWT library a list of one algorithm.',
    covers: named('alg-none'),
  },
  {
    title: 'Accepts an access token that the OP did not sign',
    fix: "Verify the signature under a fixed algorithm, with a key from the OP's jwks_uri and never with one that the token supplies.",
    covers: named('signature', 'alg', 'hs256'),
  },
  {
    title: 'Accepts another kind of JWT as an access token',
    fix: 'Require the type at+jwt where the OP sets it, and your own audience.',
    covers: named('typ', 'id-token'),
  },
  {
    title: 'Never checks the issuer of an access token',
    fix: 'Require iss, and compare it with the configured issuer as a plain string.',
    covers: named('iss'),
    shownBy: ['access-token/jwt/iss-wrong', 'access-token/jwt/iss-missing'],
    refutedBy: named('iss'),
  },
  {
    title: 'Accepts an access token whose issuer is not exactly the right one',
    fix: 'Require iss, and compare it with the configured issuer as a plain string.',
    covers: named('iss'),
  },
  {
    title: 'Accepts an access token whose aud does not list this API',
    fix: "Require that aud, or one entry of it, equals the API's audience.",
    covers: named('aud'),
  },
  {
    title: 'Accepts an expired access token',
    fix: 'Require exp and compare it with the clock, with a few minutes of leeway at most.',
    covers: named('exp'),
    shownBy: ['access-token/jwt/expired'],
  },
  {
    title: 'Accepts an access token with no usable exp',
    fix: 'Require exp, and require that it is a number.',
    covers: named('exp'),
  },
  {
    title: 'Accepts an access token whose iat is absent or no number',
    fix: 'Require iat, and require that it is a number.',
    covers: named('iat'),
  },
  {
    title: 'Accepts an access token that is not valid yet',
    fix: 'When nbf is present, compare it with the clock.',
    covers: named('nbf'),
  },
  {
    title: 'Ignores a critical header that it does not know',
    fix: 'Refuse a token whose crit lists a header that your code does not process.',
    covers: named('crit'),
  },
  {
    title: 'Refuses a valid form of access token',
    fix: 'Take aud as a string or an array, both spellings of the type, and an nbf that is past.',
    covers: [jwt.id],
    of: 'accepted',
  },
]
