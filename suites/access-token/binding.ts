import type { Fault, Presentation } from '../../mock-op/messages/messages.ts'
import { apiHas, need } from '../kit/api/needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../kit/api/rules.ts'
import { accessToken, claim, DAY, edit, header, without } from '../kit/defects/edits.ts'
import { algNone, forgedSignature } from '../kit/defects/forgeries.ts'
import { ago } from '../kit/defects/times.ts'
import { byThief } from '../kit/impact/calls.ts'
import { each, high, low } from '../kit/impact/rating.ts'
import { rfc } from '../kit/specs.ts'

const boundBy = (binding: string): CaseOptions => ({
  needs: [apiHas((api) => api.binding === binding, `Applies when the config has binding: ${binding}.`)],
})
const dpop = boundBy('dpop')
const certificate = { ...boundBy('certificate'), spec: rfc(8705, '3') }

const goesByIat = need(
  ({ asksForDpopNonce }) => !asksForDpopNonce,
  'Applies when the API asks for no nonce, by which RFC 9449 4.3 lets it tell the age of a proof.',
)

const presented = (change: Partial<Presentation>): Fault => ({ presentation: (valid) => ({ ...valid, ...change }) })

const otherKey: Fault = {
  dpopProof: edit(['signature', 'header.jwk'], async (draft, { keys }) => {
    const { privateKey, publicKey } = await keys.get('ES256', 'rogue')
    return {
      ...draft,
      header: { ...draft.header, jwk: publicKey.export({ format: 'jwk' }) },
      signer: { ...draft.signer, key: privateKey, label: "a thief's own key" },
    }
  }),
}

export const binding = defineRule({
  id: 'access-token/binding',
  title: 'Takes a bound token only from its holder',
  finding: 'Does not hold a bound token to its holder',
  level: 'must',
  spec: rfc(9449, '7'),
  risk: 'A stolen token works for the thief, which the binding was there to prevent.',
  fix: 'When the token has cnf, require a fresh DPoP proof for this very request, and verify its signature by that key (RFC 9449 4.3). Or require that certificate on the connection (RFC 8705 3).',
  ratings: {
    ...each(['dpop-typ-wrong', 'dpop-no-jti'], low("Nobody without the holder's key.")),
    ...each(
      ['dpop-stale', 'dpop-wrong-url', 'dpop-wrong-method', 'dpop-other-token'],
      high('Someone who has stolen a bound token and one of its proofs can use them again.'),
    ),
    otherwise: byThief,
  },
  cases: {
    dpop: accepts('the token comes with a proof by its key', accessToken(), dpop),
    'dpop-as-bearer': refuses(
      'the bound token comes as a Bearer token, with no proof',
      presented({ scheme: 'Bearer' }),
      dpop,
    ),
    'dpop-missing': refuses('the token comes under the DPoP scheme, with no proof', presented({ proof: 'none' }), dpop),
    'dpop-forged': refuses(
      "the proof has the holder's jwk, and another key made its signature",
      { dpopProof: forgedSignature },
      dpop,
    ),
    'dpop-alg-none': refuses('the alg of the proof is none', { dpopProof: algNone() }, dpop),
    'dpop-typ-wrong': refuses('the typ of the proof is JWT', { dpopProof: header('typ', 'JWT') }, dpop),
    // The window is the API's own choice, so only an absurd age is scored.
    'dpop-stale': refuses(
      'the iat of the proof is a day ago',
      { dpopProof: claim('iat', ago(DAY)) },
      { needs: [...(dpop.needs ?? []), goesByIat] },
    ),
    'dpop-no-jti': refuses('the proof has no jti', { dpopProof: without('jti') }, dpop),
    'dpop-other-key': refuses('the proof is by another key', otherKey, dpop),
    'dpop-wrong-url': refuses(
      'the htu of the proof is another URL',
      { dpopProof: claim('htu', 'https://other-api.invalid/') },
      dpop,
    ),
    'dpop-wrong-method': refuses(
      'the htm of the proof is another method',
      { dpopProof: claim('htm', (_, { htm }) => (htm === 'PUT' ? 'GET' : 'PUT')) },
      dpop,
    ),
    'dpop-other-token': refuses(
      'the ath of the proof is for another token',
      { dpopProof: claim('ath', 'A'.repeat(43)) },
      dpop,
    ),
    certificate: accepts('the token comes with its certificate', accessToken(), certificate),
    'certificate-missing': refuses(
      'the token comes with no certificate',
      presented({ certificate: undefined }),
      certificate,
    ),
    'certificate-other': refuses(
      'the token comes with another certificate of the same CA',
      presented({ certificate: 'other' }),
      certificate,
    ),
  },
})
