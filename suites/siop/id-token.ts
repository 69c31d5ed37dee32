import type { Claims, Fault } from '../../mock-op/messages/messages.ts'
import { unsigned } from '../../mock-op/tokens/signers.ts'
import type { WalletContext } from '../../mock-op/wallet/messages.ts'
import { HOUR, randomValue } from '../kit/defects/edits.ts'
import { critical, each, high, low } from '../kit/impact/rating.ts'
import { siop } from '../kit/specs.ts'
import { byImpostor, otherVerifier, withClaims } from '../kit/verifier/defects.ts'
import { need } from '../kit/verifier/needs.ts'
import { accepts, defineRule, refuses } from '../kit/verifier/rules.ts'
import { withOtherNonce } from '../kit/verifier/scenarios.ts'

const claims = (made: (context: WalletContext, own: Claims) => Claims): Fault => ({
  selfIssuedToken: (draft, context) => withClaims(draft, made(context, draft.claims)),
})

export const selfIssuedToken = defineRule({
  id: 'siop/id-token',
  title: 'Checks a self-issued ID token',
  finding: 'Accepts a self-issued ID token that does not hold',
  level: 'must',
  spec: siop('11.1'),
  risk: "Anyone can sign in under another user's subject.",
  fix: 'Verify the token with its sub_jwk, require that sub is the thumbprint of that key, and compare aud, nonce and exp.',
  needs: [need(({ request }) => request.asksForIdToken, 'Applies when the verifier asks for an id_token.')],
  ratings: {
    ...each(
      ['signature-invalid', 'sub-not-thumbprint'],
      critical("Anyone who knows a user's subject can sign in as them."),
    ),
    'aud-wrong': high("Another RP can pass this one's nonce to a user, and then sign in as them."),
    'nonce-wrong': high('Someone who has captured a token can sign in with it again.'),
    expired: low('Nobody, while the nonce is checked.'),
  },
  cases: {
    valid: accepts('sub is the thumbprint of sub_jwk', {}),
    'signature-invalid': refuses(
      'another key than sub_jwk signs',
      { selfIssuedToken: byImpostor },
      { variants: { 'with alg none': { selfIssuedToken: (draft) => unsigned(draft) } } },
    ),
    'sub-not-thumbprint': refuses(
      'sub and iss are the thumbprint of another key',
      claims(({ authority }, { sub }) => {
        const other = String(sub).replace(/[^:]*$/, authority.impostor.kid)
        return { sub: other, iss: other }
      }),
    ),
    'aud-wrong': refuses(
      'aud is another RP',
      claims((_, { aud }) => ({ aud: otherVerifier(String(aud)) })),
    ),
    'nonce-wrong': refuses(
      'the nonce is that of another open request',
      claims(({ notes }) => ({ nonce: notes.nonce })),
      {
        scenario: withOtherNonce,
        variants: {
          'with a nonce that was never sent': claims(() => ({ nonce: randomValue() })),
          'with no nonce': claims(() => ({ nonce: undefined })),
        },
      },
    ),
    expired: refuses(
      'exp is an hour ago',
      claims(({ now }) => ({ exp: now - HOUR })),
      {
        variants: { 'with an iat before it': claims(({ now }) => ({ exp: now - HOUR, iat: now - HOUR - 600 })) },
      },
    ),
  },
})
