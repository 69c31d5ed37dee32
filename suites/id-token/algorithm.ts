import { idTokenAlg, unregisteredAlg } from '../../mock-op/messages/client.ts'
import type { Fault, SharedContext } from '../../mock-op/messages/messages.ts'
import { header, idToken } from '../edits.ts'
import {
  algNone,
  algNoneWithKid,
  byUnregisteredAlg,
  junkSignature,
  macWith,
  macWithPublicKey,
  withKid,
} from '../forgeries.ts'
import * as needs from '../needs.ts'
import { type CaseOptions, defineRule, refuses } from '../rule.ts'
import { afterRestart, betweenValidLogins } from '../scenarios/login.ts'
import { core } from '../specs.ts'

/** An RP may refuse an algorithm only because discovery leaves it out. This takes that mask away. */
const advertising = (alg: (context: SharedContext) => string): Fault => ({
  discovery: (metadata, context) => ({
    ...metadata,
    id_token_signing_alg_values_supported: [idTokenAlg(context.client), alg(context)],
  }),
})

const whenAdvertised: CaseOptions = {
  needs: [needs.readsAfresh('discovery')],
  scenario: afterRestart(betweenValidLogins),
}

export const none = defineRule({
  id: 'id-token/alg-none',
  title: 'Refuses an unsigned ID token',
  level: 'must',
  spec: core('2'),
  risk: 'Anyone can write an ID token for any user.',
  fix: 'Accept only the algorithm that the client registered, whatever the header or the discovery document says.',
  needs: [needs.signed],
  cases: {
    plain: refuses('alg is none, and there is no signature', idToken(algNone()), withKid(idToken(algNoneWithKid()))),
    'letter-case': refuses('alg is nOnE, and there is no signature', idToken(algNone('nOnE')), {
      variants: {
        ...withKid(idToken(algNoneWithKid('nOnE'))).variants,
        // A parser that knows only the lower-case name wants a signature beside any other.
        'with the signature left in place': idToken(header('alg', 'nOnE')),
      },
    }),
    'signature-kept': refuses('alg is none, and the signature is left in place', idToken(header('alg', 'none'))),
    advertised: refuses(
      'alg is none, and the discovery document lists none',
      { ...idToken(algNone()), ...advertising(() => 'none') },
      { ...whenAdvertised, ...withKid({ ...idToken(algNoneWithKid()), ...advertising(() => 'none') }) },
    ),
  },
})

// These need no secret to make, so in the front channel they are forgeries like any under step 6.
const forgeable = (...more: NonNullable<CaseOptions['needs']>): CaseOptions => ({
  needs: [needs.keyPair, ...more],
  raised: { unexcused: 'must' },
})

const bySecret = macWith('the client secret', ({ client }) => Buffer.from(client.client_secret ?? ''), 'HS256')

export const algorithm = defineRule({
  id: 'id-token/alg',
  title: 'Refuses an algorithm that the client did not register',
  level: 'should',
  raised: { fapi2: 'must' },
  spec: core('3.1.3.7', { step: 7 }),
  risk: 'The token picks how it is checked. With a MAC, the public key or the client secret then forges any token.',
  fix: 'Give the JWT library a list of one algorithm: the one that the client registered.',
  needs: [needs.signed],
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
      { ...idToken(macWithPublicKey('spki', 'pem')), ...advertising(() => 'HS256') },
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
      { ...idToken(byUnregisteredAlg), ...advertising(({ client }) => unregisteredAlg(client)) },
      { ...whenAdvertised, level: 'should' },
    ),
    // An RP may verify the algorithm that it knows, and wave through any other that is listed.
    'advertised-forged': refuses(
      'alg is another one that the discovery document lists, and the signature is junk',
      { ...idToken(byUnregisteredAlg, junkSignature), ...advertising(({ client }) => unregisteredAlg(client)) },
      { ...whenAdvertised, raised: { unexcused: 'must' } },
    ),
    unknown: refuses('alg is XS256, which does not exist', idToken(header('alg', 'XS256')), {
      raised: { unexcused: 'must' },
    }),
  },
})
