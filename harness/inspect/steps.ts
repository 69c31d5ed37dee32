import { compactVerify, createLocalJWKSet, type JWK } from 'jose'
import { textOf } from '../../base/members.ts'
import { isMac } from '../../mock-op/messages/client.ts'
import type { Claims } from '../../mock-op/messages/messages.ts'
import { equals, holds, lacks, type Outcome, relative, type StepResult, show } from './outcomes.ts'
import type { DecodedToken } from './token.ts'

/** What the RP knows. A step that lacks its input is not checked. */
export interface Inputs {
  issuer?: string
  clientId?: string
  clientSecret?: string
  keys?: JWK[]
  alg?: string
  encryptionAlg?: string
  nonce?: string
  acrValues?: string[]
  maxAge?: number
  trustedAudiences?: string[] | 'any'
  clockTolerance: number
  now: number
}

type Signed = NonNullable<DecodedToken['signed']>
type Step = (token: Signed, inputs: Inputs) => Outcome | Promise<Outcome>

const algOf = ({ alg }: Claims): string => (typeof alg === 'string' ? alg : '')

function decryption({ encryption }: DecodedToken, { encryptionAlg }: Inputs): Outcome {
  if (!encryption)
    return encryptionAlg
      ? ['warn', `${encryptionAlg} is registered, and the token is not encrypted`]
      : ['not applicable', 'the token is not encrypted']
  const alg = algOf(encryption.header)
  if (encryption.outcome === 'no-key') return lacks(/^(RSA|ECDH)/.test(alg) ? '--decryption-key' : '--client-secret')
  if (encryption.outcome === 'failed') return ['fail', 'the token does not decrypt with the key that was given']
  return holds((encryptionAlg ?? alg) === alg, `decrypted with ${alg} and ${show(encryption.header.enc)}`, [
    'warn',
    `encrypted with ${alg}, and ${encryptionAlg} is registered`,
  ])
}

const audience: Step = ({ claims: { aud } }, { clientId, trustedAudiences = [] }) => {
  if (!clientId) return lacks('--client-id')
  const audiences = [aud].flat()
  if (!audiences.includes(clientId)) return ['fail', `aud is ${show(aud)}, which does not list ${show(clientId)}`]
  const untrusted =
    trustedAudiences === 'any'
      ? []
      : audiences.filter((name) => name !== clientId && !trustedAudiences.some((trusted) => trusted === name))
  return holds(untrusted.length === 0, `aud is ${show(aud)}`, [
    'fail',
    `aud also lists ${show(untrusted)}, which --trusted-audiences does not`,
  ])
}

const signature: Step = async ({ jws, header }, { keys }) => {
  const alg = algOf(header)
  if (!jws || /^none$/i.test(alg)) return ['fail', 'the token is not signed']
  if (isMac(alg)) return ['not applicable', 'the token has a MAC; see step 8']
  if (!keys) return lacks('--jwks')
  const verifiesWith = async (key: JWK): Promise<unknown> =>
    compactVerify(jws, createLocalJWKSet({ keys: [{ kid: textOf(header.kid), ...key }] }))
  const key = await Promise.any(keys.map((key) => verifiesWith(key).then(() => key))).catch(() => undefined)
  if (key) return ['pass', `signed with ${key.kid ? `the key ${show(key.kid)}` : 'a key that was given'}`]
  if (header.crit) return ['fail', `crit lists ${show(header.crit)}, which is not understood`]
  const isKnown = header.kid === undefined || keys.some(({ kid }) => kid === undefined || kid === header.kid)
  return [
    'fail',
    isKnown
      ? "the signature does not verify with the issuer's keys"
      : `none of the issuer's keys has the kid ${show(header.kid)}`,
  ]
}

const algorithm: Step = ({ header }, { alg }) => {
  if (alg) return equals('alg', header.alg, alg, 'warn')
  return holds(header.alg === 'RS256', 'alg is the default, "RS256"', [
    'not checked',
    `alg is ${show(header.alg)}, not the default; needs --alg`,
  ])
}

const mac: Step = async ({ jws = '', header }, { clientSecret }) => {
  if (!isMac(algOf(header))) return ['not applicable', 'the token has no MAC']
  if (!clientSecret) return lacks('--client-secret')
  const verified = await compactVerify(jws, Buffer.from(clientSecret)).then(Boolean, () => false)
  return holds(verified, 'the MAC is keyed with the client secret', [
    'fail',
    'the MAC does not verify with the client secret',
  ])
}

const expiry: Step = ({ claims: { exp } }, { now, clockTolerance }) => {
  if (typeof exp !== 'number') return ['fail', `exp is ${show(exp)}, not a number`]
  return [now < exp + clockTolerance ? 'pass' : 'fail', `exp is ${relative(exp, now)}`]
}

const issuedAt: Step = ({ claims: { iat } }, { now, clockTolerance }) => {
  if (typeof iat !== 'number') return ['fail', `iat is ${show(iat)}, not a number`]
  return [
    iat <= now + clockTolerance + 1 ? 'pass' : 'warn',
    `iat is ${relative(iat, now)}; how far is too far is the client's choice`,
  ]
}

const authenticationTime: Step = ({ claims: { auth_time } }, { maxAge, now, clockTolerance }) => {
  if (maxAge === undefined) return lacks('--max-age')
  if (typeof auth_time !== 'number') return ['warn', `auth_time is ${show(auth_time)}, not a number`]
  return [
    auth_time >= now - maxAge - clockTolerance ? 'pass' : 'warn',
    `auth_time is ${relative(auth_time, now)}, and max_age is ${maxAge}`,
  ]
}

const otherClaims: Step = ({ claims: { sub, nbf } }, { now, clockTolerance }) => {
  if (typeof sub !== 'string' || sub === '' || sub.length > 255)
    return ['fail', `sub is ${show(sub)}, not a string of 1 to 255 characters`]
  if (nbf !== undefined && !(typeof nbf === 'number' && nbf <= now + clockTolerance))
    return ['fail', `nbf is ${show(nbf)}, which has not come`]
  return ['pass', `sub is ${show(sub)}`]
}

const STEPS: [number, string, Step][] = [
  [2, 'Issuer', ({ claims }, { issuer }) => (issuer ? equals('iss', claims.iss, issuer) : lacks('--issuer'))],
  [3, 'Audience', audience],
  [
    4,
    'azp extensions',
    ({ claims: { azp } }) =>
      azp === undefined
        ? ['not applicable', 'there is no azp']
        : ['not checked', 'the extension that adds azp says how'],
  ],
  [
    5,
    'Authorized party',
    ({ claims: { azp } }, { clientId }) =>
      azp === undefined
        ? ['not applicable', 'there is no azp']
        : clientId
          ? equals('azp', azp, clientId, 'warn')
          : lacks('--client-id'),
  ],
  [6, 'Signature', signature],
  [7, 'Algorithm', algorithm],
  [8, 'MAC', mac],
  [9, 'Expiry', expiry],
  [10, 'Time of issue', issuedAt],
  [
    11,
    'Nonce',
    ({ claims }, { nonce }) => (nonce === undefined ? lacks('--nonce') : equals('nonce', claims.nonce, nonce)),
  ],
  [
    12,
    'acr',
    ({ claims: { acr } }, { acrValues }) =>
      acrValues
        ? [acrValues.some((value) => value === acr) ? 'pass' : 'warn', `acr is ${show(acr)}`]
        : lacks('--acr-values'),
  ],
  [13, 'auth_time', authenticationTime],
  [0, 'sub and nbf', otherClaims],
]

/** The thirteen steps of Core 3.1.3.7, and then the claims that they leave out. */
export async function walkSteps(token: DecodedToken, inputs: Inputs): Promise<StepResult[]> {
  const outcomes: [number, string, Outcome][] = [[1, 'Decryption', decryption(token, inputs)]]
  for (const [step, title, check] of STEPS) {
    outcomes.push([
      step,
      title,
      token.signed ? await check(token.signed, inputs) : ['not checked', 'the token was not decrypted'],
    ])
  }
  return outcomes.map(([step, title, [status, detail]]) => ({ step, title, status, detail }))
}
