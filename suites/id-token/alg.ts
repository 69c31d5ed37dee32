import { advertisingHs256, advertisingUnregistered, whenAdvertised } from '../kit/defects/advertising.ts'
import { header, idToken } from '../kit/defects/edits.ts'
import { byUnregisteredAlg, junkSignature, macWith, macWithPublicKey, withKid } from '../kit/defects/forgeries.ts'
import { forgery, forgeryIfListed } from '../kit/impact/logins.ts'
import { each, low, onlyFromOp } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

// These need no secret to make, so in the front channel they are forgeries like any under step 6.
const forgeable = (...more: NonNullable<CaseOptions['needs']>): CaseOptions => ({
  needs: [needs.keyPair, ...more],
  raised: { unexcused: 'must' },
})

const bySecret = macWith('the client secret', ({ client }) => Buffer.from(client.client_secret ?? ''), 'HS256')

export const algorithm = defineRule({
  id: 'id-token/alg',
  title: 'Refuses an algorithm that the client did not register',
  finding: 'Accepts an algorithm that the client did not register',
  level: 'should',
  raised: { fapi1: 'must', fapi2: 'must' },
  spec: core('3.1.3.7', { step: 7 }),
  risk: 'The token picks how it is checked. With a MAC, the public key or the client secret then forges any token.',
  fix: 'Give the JWT library a list of one algorithm: the one that the client registered.',
  needs: [needs.signed],
  ratings: {
    'hs256-client-secret': low('Nobody without the client secret.'),
    ...each(['hs256-public-key-advertised', 'advertised-forged'], forgeryIfListed),
    ...each(['unregistered', 'unregistered-advertised'], onlyFromOp),
    otherwise: forgery,
  },
  cases: {
    'hs256-client-secret': refuses(
      'alg is HS256, keyed with the client secret, with no kid',
      idToken(bySecret, header('kid', undefined)),
      { needs: [needs.keyPair, needs.secret], ...withKid(idToken(bySecret)) },
    ),
    'hs256-public-key': refuses(
      "alg is HS256, keyed with the OP's public key as SPKI PEM",
      idToken(macWithPublicKey('spki', 'pem')),
      forgeable(),
    ),
    'hs256-public-key-pkcs1': refuses(
      "alg is HS256, keyed with the OP's public key as PKCS #1 PEM",
      idToken(macWithPublicKey('pkcs1', 'pem')),
      forgeable(needs.signingAlg((alg) => /^[RP]S/.test(alg), 'an RSA algorithm')),
    ),
    'hs256-public-key-der': refuses(
      "alg is HS256, keyed with the OP's public key as DER",
      idToken(macWithPublicKey('spki', 'der')),
      forgeable(),
    ),
    'hs256-public-key-advertised': refuses(
      "alg is HS256, keyed with the OP's public key, and the discovery document lists HS256",
      { ...idToken(macWithPublicKey('spki', 'pem')), ...advertisingHs256 },
      { ...whenAdvertised, ...forgeable(needs.readsAfresh('discovery')) },
    ),
    // FAPI allows this algorithm too, so these two are not raised with the rule.
    unregistered: refuses(
      'alg is one that the client did not register, with a good signature',
      idToken(byUnregisteredAlg),
      { level: 'should' },
    ),
    'unregistered-advertised': refuses(
      'alg is one that the client did not register, and the discovery document lists it',
      { ...idToken(byUnregisteredAlg), ...advertisingUnregistered },
      { ...whenAdvertised, level: 'should' },
    ),
    // An RP may verify the algorithm that it knows, and wave through any other that is listed.
    'advertised-forged': refuses(
      'alg is another one that the discovery document lists, and the signature is junk',
      { ...idToken(byUnregisteredAlg, junkSignature), ...advertisingUnregistered },
      { ...whenAdvertised, raised: { unexcused: 'must' } },
    ),
    unknown: refuses('alg is XS256, which does not exist', idToken(header('alg', 'XS256')), {
      raised: { unexcused: 'must' },
    }),
  },
})
