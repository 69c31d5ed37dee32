import type { JWK } from 'jose'
import { idToken } from '../kit/defects/edits.ts'
import { noKid, ofOtherTypes, oneSigningKey, withJwks, withoutAlg, withoutKid } from '../kit/defects/key-sets.ts'
import * as needs from '../kit/rp/needs.ts'
import { type CaseOptions, defineRule } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const otherRsaAlg = ({ alg }: JWK): string => (alg === 'RS512' ? 'RS256' : 'RS512')

const sharedKid: CaseOptions = { raised: { fapi2: 'must' } }

export const ambiguous = defineRule({
  id: 'keys/ambiguous',
  title: 'Copes with a JWKS in which several keys could be meant',
  finding: 'Gives up on a JWKS in which several keys could be meant',
  level: 'may',
  spec: core('10.1'),
  risk: 'Logins fail with an OP that is careless about kid.',
  fix: 'Narrow the keys by kty and alg too, and try each one that is left.',
  note: 'FAPI 2.0 5.4.3 requires this of keys that share a kid.',
  needs: [needs.keyPair, oneSigningKey, needs.readsAfresh('jwks')],
  cases: {
    'kid-absent-multiple': withJwks(
      'the JWKS has two keys that fit, and neither they nor the token have a kid',
      ([current, next]) => [next, current].map(withoutKid),
      noKid,
    ),
    'kid-absent-other-types': withJwks(
      'the one key that fits stands among keys of other types and for encryption, and neither it nor the token has a kid',
      ([current, next]) =>
        [...[...ofOtherTypes(current), current].map(withoutKid), { ...next, use: 'enc' }].map(withoutAlg),
      noKid,
    ),
    'shared-kid': withJwks(
      'a key for another algorithm follows the signing key, under the same kid',
      ([current, , ...others]) => [
        current,
        current.kty === 'RSA' ? { ...current, alg: otherRsaAlg(current) } : { ...others.at(-1), kid: current.kid },
      ],
      idToken(),
      sharedKid,
    ),
    'shared-kid-last': withJwks(
      'keys for other algorithms come before the signing key, under the same kid',
      ([current, next, ...others]) => [
        { ...others.at(-1), kid: current.kid },
        ...(current.kty === 'RSA' ? [{ ...next, kid: current.kid, alg: otherRsaAlg(current) }] : []),
        current,
      ],
      idToken(),
      sharedKid,
    ),
  },
})
