import { generateKeyPairSync } from 'node:crypto'
import type { JWK } from 'jose'
import { idTokenAlg, usesKeyPair } from '../../mock-op/messages/client.ts'
import type { Fault, SharedContext } from '../../mock-op/messages/messages.ts'
import { signedByPair } from '../../mock-op/tokens/signers.ts'
import { edit, header, idToken } from '../edits.ts'
import * as needs from '../needs.ts'
import { accepts, type Case, type CaseOptions, defineRule } from '../rule.ts'
import { boundsRefetches, followsAnnouncedRotation, survivesSuddenRotation } from '../scenarios/keys.ts'
import { afterRestart } from '../scenarios/login.ts'
import { core, practice } from '../specs.ts'

/** The OP publishes the key that signs, then the one that is to follow it, then any for other algorithms. */
type Published = [current: JWK, next: JWK, ...others: JWK[]]

const withJwks = (
  description: string,
  keys: (published: Published, context: SharedContext) => JWK[],
  token: Fault = idToken(),
  options: CaseOptions = {},
): Case =>
  accepts(
    description,
    { ...token, jwks: (published, context) => keys(published as Published, context) },
    { scenario: afterRestart(), ...options },
  )

const dropKid = header('kid', undefined)
// The JWKS serves every JWT of the login.
const noKid: Fault = { ...idToken(dropKid), jarm: dropKid, userinfoJwt: dropKid }
const withoutKid = (key: JWK): JWK => ({ ...key, kid: undefined })

const oneSigningKey = needs.need(
  ({ client }) =>
    [client.userinfo_signed_response_alg, client.authorization_signed_response_alg].every(
      (alg) => !alg || !usesKeyPair(alg) || alg === idTokenAlg(client),
    ),
  'Applies when UserInfo and JARM responses need no other key than the ID token.',
)

const ed448Key = (): JWK => ({ ...generateKeyPairSync('ed448').publicKey.export({ format: 'jwk' }), kid: 'ed448' })

export const selection = defineRule({
  id: 'keys/selection',
  title: 'Finds the signing key in any valid JWKS',
  level: 'must',
  spec: core('10.1'),
  risk: 'Every login fails on the day that the OP publishes another kind of key.',
  fix: 'Pick keys by kid, use and alg where they are present, and skip the keys that you cannot read.',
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
      (keys) => [ed448Key(), { kty: 'XYZ', kid: 'invented', x: 'AQAB' }, ...keys],
      idToken(),
      { level: 'should' },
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

const otherRsaAlg = ({ alg }: JWK): string => (alg === 'RS512' ? 'RS256' : 'RS512')

const sharedKid: CaseOptions = { raised: { fapi2: 'must' } }

export const ambiguous = defineRule({
  id: 'keys/ambiguous',
  title: 'Copes with a JWKS in which several keys could be meant',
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

export const rotation = defineRule({
  id: 'keys/rotation',
  title: "Follows a rotation of the OP's keys",
  level: 'should',
  spec: core('10.1.1'),
  risk: 'Every login fails from the day that the OP changes its key until the RP is restarted.',
  fix: 'Pick the key by kid, and fetch the JWKS again when a kid is unknown. A short cool-down between fetches is fine.',
  needs: [needs.keyPair, needs.mayRead('jwks')],
  cases: {
    announced: accepts(
      'the token has the kid of a second key, which the JWKS has listed all along',
      idToken(
        edit(['header.kid', 'signature'], async (draft, { keys, client }) =>
          signedByPair(draft, await keys.get(idTokenAlg(client), 'next'), "the OP's next published key"),
        ),
      ),
      { scenario: followsAnnouncedRotation },
    ),
    sudden: accepts(
      'a key that was published just now signs the token; with --slow, a cool-down is waited out',
      {},
      {
        exclusive: true,
        scenario: survivesSuddenRotation,
      },
    ),
  },
})

export const refetch = defineRule({
  id: 'keys/refetch',
  title: 'Limits how often it fetches the JWKS',
  level: 'may',
  spec: practice(core('10.1.1')),
  risk: 'A stream of made-up kids turns the RP into a load on its OP.',
  fix: 'Cache the JWKS, and wait some seconds between fetches for unknown kids.',
  needs: [needs.keyPair, needs.restart, needs.mayRead('jwks')],
  cases: {
    bounded: accepts(
      '20 tokens with unknown kids cause at most 5 JWKS fetches',
      {},
      { exclusive: true, scenario: boundsRefetches },
    ),
  },
})
