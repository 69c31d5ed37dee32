import { ROUTES } from '../../mock-op/provider/core.ts'
import { base64url, withJwsPart } from '../../mock-op/tokens/signers.ts'
import { edit, header, idToken } from '../edits.ts'
import { byUnknownKey, forgedSignature, macWith, rogueKey, signatureOf, withKid } from '../forgeries.ts'
import * as needs from '../needs.ts'
import { accepts, defineRule, refuses } from '../rule.ts'
import { core, rfc } from '../specs.ts'

const TLS_NOTE =
  'Step 6 lets TLS stand in for the signature of a token from the token endpoint, and popular SDKs rely on that. So this is a should there. It is a must for a token that comes through the browser, for an RP that fails transport/tls, and with JARM under FAPI 2.0 (Message Signing 5.6.2).'

const ECDSA_SIGNATURE_BYTES: Record<string, number> = { ES256: 64, ES384: 96, ES512: 132 }

const keyIn = (name: string, value: Parameters<typeof header>[1]) =>
  refuses(
    `an unpublished key made the signature, and the ${name} header supplies it`,
    idToken(byUnknownKey, header(name, value)),
    { needs: [needs.keyPair], ...withKid(idToken(forgedSignature, header(name, value))) },
  )

export const signature = defineRule({
  id: 'id-token/signature',
  title: 'Refuses an ID token that the OP did not sign',
  level: 'should',
  raised: { unexcused: 'must' },
  spec: core('3.1.3.7', { step: 6 }),
  risk: 'Whoever can put a token before the RP signs in as anyone.',
  fix: "Verify the signature with a key from the OP's jwks_uri, and never with one that the token supplies.",
  note: TLS_NOTE,
  needs: [needs.signed],
  cases: {
    invalid: refuses('the kid is a published one, and another key made the signature', idToken(forgedSignature), {
      needs: [needs.keyPair],
    }),
    'payload-swapped': refuses(
      "the signature is the OP's, from a token for another user",
      idToken(
        edit(['signature'], (draft, { stranger }) => {
          const forStranger = { ...draft, payload: JSON.stringify({ ...draft.claims, sub: stranger.sub }) }
          return withJwsPart(forStranger, 1, base64url(JSON.stringify(draft.claims)), "taken from another user's token")
        }),
      ),
    ),
    empty: refuses(
      'the signature is empty, and alg is unchanged',
      idToken(signatureOf(() => Buffer.alloc(0), 'empty')),
    ),
    'unknown-key': refuses('an unpublished key made the signature, under its own kid', idToken(byUnknownKey), {
      needs: [needs.keyPair],
    }),
    'embedded-jwk': keyIn('jwk', async (context) => (await rogueKey(context)).jwk),
    jku: keyIn('jku', ({ url }) => url(ROUTES.rogueJwks)),
    x5u: keyIn('x5u', ({ url }) => url(ROUTES.rogueCertificate)),
    x5c: keyIn('x5c', async (context) => {
      const pem = await context.keys.certificate(await rogueKey(context))
      return [pem.replace(/-----.*-----|\s/g, '')]
    }),
    'ecdsa-zero': refuses(
      'the ECDSA signature is all zeros',
      idToken(signatureOf((alg) => Buffer.alloc(ECDSA_SIGNATURE_BYTES[alg] ?? 64), 'all zeros')),
      { needs: [needs.signingAlg((alg) => alg in ECDSA_SIGNATURE_BYTES, 'ES256, ES384 or ES512')] },
    ),
  },
})

export const mac = defineRule({
  id: 'id-token/mac',
  title: 'Checks a MAC with the client secret',
  level: 'should',
  raised: { unexcused: 'must' },
  spec: core('3.1.3.7', { step: 8 }),
  risk: 'A token made without the client secret signs its maker in as anyone.',
  fix: 'Verify the MAC with the UTF-8 bytes of the client secret, and with nothing else.',
  note: TLS_NOTE,
  needs: [needs.mac],
  cases: {
    valid: accepts('the MAC is keyed with the UTF-8 bytes of the client secret', idToken()),
    'wrong-secret': refuses('the MAC is keyed with another secret', idToken(forgedSignature)),
    'decoded-secret': refuses(
      'the MAC is keyed with the client secret decoded as base64url',
      idToken(
        macWith('the base64url-decoded secret', ({ client }) => Buffer.from(client.client_secret ?? '', 'base64url')),
      ),
    ),
    'empty-secret': refuses(
      'the MAC is keyed with an empty secret',
      idToken(macWith('an empty secret', () => Buffer.alloc(0))),
    ),
  },
})

const policyHeader = header('gauntlet-policy', 'strict')

export const critical = defineRule({
  id: 'id-token/crit',
  title: 'Refuses an ID token with a critical header that it does not know',
  level: 'should',
  raised: { unexcused: 'must' },
  spec: rfc(7515, '4.1.11'),
  risk: 'A restriction that the OP marked as vital is ignored.',
  fix: 'Refuse a token whose crit lists a header that your code does not process.',
  note: TLS_NOTE,
  needs: [needs.signed],
  cases: {
    unknown: refuses(
      'crit lists an invented header, gauntlet-policy, which is present',
      idToken(header('crit', ['gauntlet-policy']), policyHeader),
      { twin: { change: 'an unknown header', fault: idToken(policyHeader) } },
    ),
  },
})

export const type = defineRule({
  id: 'id-token/typ',
  title: 'Refuses another kind of JWT as an ID token',
  level: 'may',
  spec: rfc(8725, '3.11'),
  risk: 'An access token or a logout token of the same OP passes for proof of a login.',
  fix: 'Refuse a token whose typ is present and is not JWT.',
  cases: {
    'access-token': refuses('typ is at+jwt', idToken(header('typ', 'at+jwt'))),
    'logout-token': refuses('typ is logout+jwt', idToken(header('typ', 'logout+jwt'))),
  },
})
