import { createPublicKey, type KeyObject, X509Certificate } from 'node:crypto'
import { compactVerify } from 'jose'
import { membersOf } from '../../base/members.ts'
import { equals, holds, lacks, type Outcome, relative, type StepResult, show } from './outcomes.ts'
import type { DecodedSdJwt } from './sd-jwt.ts'
import type { Inputs } from './steps.ts'

type Step = (token: DecodedSdJwt, inputs: Inputs) => Outcome | Promise<Outcome>
type Binding = NonNullable<DecodedSdJwt['keyBinding']>

/** Older than this, a key binding is worth a remark. The window is the verifier's choice. */
const FRESH_S = 600

function attempt<T>(read: () => T): T[] {
  try {
    return [read()]
  } catch {
    return []
  }
}

const asKey = (jwk: unknown): KeyObject[] => attempt(() => createPublicKey({ key: membersOf(jwk), format: 'jwk' }))

const isSignedBy = (jws = '', keys: KeyObject[]): Promise<boolean> =>
  Promise.any(keys.map((key) => compactVerify(jws, key))).then(Boolean, () => false)

/** Each certificate is in date and signed by the next, which is a CA's, up to one that a trusted key signed. */
function leadsTo([certificate, next, ...rest]: X509Certificate[], trusted: KeyObject[], now: number): boolean {
  if (!certificate || now * 1000 < Date.parse(certificate.validFrom) || now * 1000 > Date.parse(certificate.validTo))
    return false
  if (trusted.some((key) => certificate.verify(key))) return true
  return next?.ca === true && certificate.verify(next.publicKey) && leadsTo([next, ...rest], trusted, now)
}

const signature: Step = async ({ issuerJwt: { jws, header } }, { keys, now }) => {
  if (String(header.alg).toLowerCase() === 'none') return ['fail', 'alg is "none"']
  const chain = Object.values(membersOf(header.x5c)).flatMap((der) =>
    attempt(() => new X509Certificate(Buffer.from(String(der), 'base64'))),
  )
  const isByLeaf = await isSignedBy(
    jws,
    chain.slice(0, 1).map(({ publicKey }) => publicKey),
  )
  if (chain.length > 0 && !isByLeaf) return ['fail', 'the first certificate of its x5c did not sign it']
  if (!keys) return lacks("--jwks, with the issuer's key or its root")
  const trusted = keys.flatMap(asKey)
  if (await isSignedBy(jws, trusted)) return ['pass', 'a key that was given signed it']
  return holds(isByLeaf && leadsTo(chain, trusted, now), 'its x5c leads to a key that was given', [
    'fail',
    'no key that was given signed it, or a certificate that did',
  ])
}

const validity: Step = ({ processed }, { now, clockTolerance }) => {
  const { exp, nbf } = membersOf(processed)
  if (exp === undefined && nbf === undefined) return ['not applicable', 'it has neither exp nor nbf']
  if (![exp, nbf].every((time) => time === undefined || typeof time === 'number'))
    return ['fail', 'exp and nbf must be numbers']
  if (typeof nbf === 'number' && nbf > now + clockTolerance) return ['fail', `nbf is ${relative(nbf, now)}`]
  if (typeof exp !== 'number') return ['pass', 'nbf has come']
  return [exp + clockTolerance > now ? 'pass' : 'fail', `exp is ${relative(exp, now)}`]
}

const ofBinding =
  (step: (binding: Binding, token: DecodedSdJwt, inputs: Inputs) => Outcome | Promise<Outcome>): Step =>
  (token, inputs) =>
    token.keyBinding ? step(token.keyBinding, token, inputs) : ['not applicable', 'there is no key binding']

const holder: Step = async ({ keyBinding, processed }, { nonce, clientId }) => {
  // Whoever gives a nonce or a client ID is a verifier, and has asked for a binding.
  if (!keyBinding) return [(nonce ?? clientId) ? 'fail' : 'not applicable', 'there is no key binding']
  const { cnf } = membersOf(processed)
  const { jwk } = membersOf(cnf)
  if (!jwk) return cnf ? ['not checked', 'its cnf has no jwk'] : ['fail', 'the credential has no cnf']
  return holds(await isSignedBy(keyBinding.jws, asKey(jwk)), 'the key in cnf signed it', [
    'fail',
    'the key in cnf did not sign it',
  ])
}

const STEPS: Record<string, Step> = {
  'issuer signature': signature,
  issuer: ({ processed }, { issuer }) => (issuer ? equals('iss', membersOf(processed).iss, issuer) : lacks('--issuer')),
  disclosures: ({ hash, problems, disclosures, issuerJwt }) =>
    hash
      ? holds(problems.length === 0, `all ${disclosures.size} fit their digests`, [
          'fail',
          problems.slice(0, 3).join('; '),
        ])
      : ['not checked', `_sd_alg is ${show(issuerJwt.claims._sd_alg)}`],
  validity,
  status: ({ processed }) =>
    membersOf(processed).status ? ['not checked', 'its list is not fetched'] : ['not applicable', 'it has no status'],
  'key binding': holder,
  'binding type': ofBinding(({ header }) => equals('typ', header.typ, 'kb+jwt')),
  'binding time': ofBinding(({ claims: { iat } }, _, { now }) =>
    typeof iat === 'number'
      ? [Math.abs(iat - now) > FRESH_S ? 'warn' : 'pass', `iat is ${relative(iat, now)}`]
      : ['fail', `iat is ${show(iat)}`],
  ),
  nonce: ofBinding(({ claims }, _, { nonce }) => (nonce ? equals('nonce', claims.nonce, nonce) : lacks('--nonce'))),
  audience: ofBinding(({ claims }, _, { clientId }) =>
    clientId ? equals('aud', claims.aud, clientId) : lacks('--client-id'),
  ),
  sd_hash: ofBinding(({ claims }, { hash }) =>
    hash ? equals('sd_hash', claims.sd_hash, hash) : ['not checked', 'the hash is unknown'],
  ),
}

/** RFC 9901 7.1 and 7.3. */
export const walkSdJwt = (token: DecodedSdJwt, inputs: Inputs): Promise<StepResult[]> =>
  Promise.all(
    Object.entries(STEPS).map(async ([title, check], index) => {
      const [status, detail] = await check(token, inputs)
      return { step: index + 1, title, status, detail }
    }),
  )
