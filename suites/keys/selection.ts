import { idToken } from '../kit/defects/edits.ts'
import {
  noKid,
  ofOtherTypes,
  oneSigningKey,
  spareKey,
  withJwks,
  withoutAlg,
  withoutKid,
} from '../kit/defects/key-sets.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { core, rfc } from '../kit/specs.ts'

export const selection = defineRule({
  id: 'keys/selection',
  title: 'Finds the signing key in any valid JWKS',
  finding: 'Does not find the signing key in a valid JWKS',
  level: 'must',
  spec: core('10.1'),
  risk: 'Every login fails on the day that the OP publishes another kind of key.',
  fix: 'Pick keys by kid, use and alg where they are present, and skip the keys that you cannot read.',
  note: 'The must is a reading: Core 10.1 binds the OP, and each of these key sets is one that it allows.',
  needs: [needs.keyPair, oneSigningKey, needs.readsAfresh('jwks')],
  cases: {
    'kid-absent-single': withJwks(
      'the JWKS has one key, and neither it nor the token has a kid',
      ([current]) => [withoutKid(current)],
      noKid,
    ),
    // RFC 7517 section 5 words this as a SHOULD.
    'unknown-key-types': withJwks(
      'the JWKS begins with an Ed448 key and a key of an invented type',
      (keys) => [spareKey('ed448'), { kty: 'XYZ', kid: 'invented', x: 'AQAB' }, ...keys],
      idToken(),
      { level: 'should' },
    ),
    'unknown-curve': withJwks(
      'the JWKS begins with a key on the curve secp256k1',
      (keys) => [{ ...spareKey('secp256k1'), use: 'sig' }, ...keys],
      idToken(),
      { level: 'should', spec: rfc(7517, '5') },
    ),
    'mixed-no-alg': withJwks('the JWKS has keys of several types, and none has an alg', (keys) =>
      [...ofOtherTypes(keys[0]), ...keys].map(withoutAlg),
    ),
    'enc-key-first': withJwks('the JWKS begins with an encryption key', ([current, next]) => [
      { ...next, use: 'enc', alg: next.kty === 'RSA' ? 'RSA-OAEP-256' : undefined },
      current,
    ]),
    'minimal-key': withJwks(
      'the only key has nothing but its type and its numbers, and the token has no kid',
      ([current]) => [{ ...withoutKid(current), use: undefined, alg: undefined }],
      noKid,
    ),
    'bare-key': withJwks('the only key has no use and no alg', ([current]) => [
      { ...current, use: undefined, alg: undefined },
    ]),
  },
})
