import { ROUTES } from '../../mock-op/provider/urls.ts'
import { base64url, withJwsPart } from '../../mock-op/tokens/signers.ts'
import { edit, header, idToken } from '../kit/defects/edits.ts'
import { byUnknownKey, forgedSignature, rogueKey, signatureOf, withKid } from '../kit/defects/forgeries.ts'
import { forgery } from '../kit/impact/logins.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core, TLS_NOTE } from '../kit/specs.ts'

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
  finding: 'Accepts an ID token that the OP did not sign',
  level: 'should',
  raised: { unexcused: 'must' },
  spec: core('3.1.3.7', { step: 6 }),
  risk: 'Whoever can put a token before the RP signs in as anyone.',
  fix: "Verify the signature with a key from the OP's jwks_uri, and never with one that the token supplies.",
  note: TLS_NOTE,
  needs: [needs.signed],
  ratings: { otherwise: forgery },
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
