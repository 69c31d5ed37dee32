import { hashOf } from '../../mock-op/credentials/disclosures.ts'
import { unsigned } from '../../mock-op/tokens/signers.ts'
import type { WalletContext } from '../../mock-op/wallet/messages.ts'
import { DAY, randomValue } from '../kit/defects/edits.ts'
import { copiedCredential, onlyFromHolder } from '../kit/impact/presentations.ts'
import { each, high, low } from '../kit/impact/rating.ts'
import { rfc, vp } from '../kit/specs.ts'
import { bindingClaims, byImpostor, otherVerifier, withHeader } from '../kit/verifier/defects.ts'
import { boundToHolder, need, refusable } from '../kit/verifier/needs.ts'
import type { CaseOptions } from '../kit/verifier/rules.ts'
import { defineRule, refuses } from '../kit/verifier/rules.ts'
import { withOtherNonce } from '../kit/verifier/scenarios.ts'

const YEAR = 365 * DAY
const PREFIX =
  /^(origin|redirect_uri|x509_san_dns|x509_hash|decentralized_identifier|openid_federation|verifier_attestation):/

const audienceOf = ({ origin, params }: WalletContext['request']): string =>
  origin ? `origin:${origin}` : String(params.client_id)

/** A check that is made only where the claim is there. */
const orAbsent = (name: string): CaseOptions['variants'] => ({
  [`with no ${name}`]: bindingClaims(() => ({ [name]: undefined })),
})

export const keyBinding = defineRule({
  id: 'sd-jwt/key-binding',
  title: 'Checks that the holder made the presentation, for this request',
  finding: 'Accepts an SD-JWT whose key binding does not hold',
  level: 'must',
  spec: rfc(9901, '7.3'),
  risk: 'Whoever was once shown the credential can present it as their own.',
  fix: 'Require the key binding JWT, verify it with the key in cnf, and compare its typ, nonce, aud, sd_hash and iat.',
  note: 'The window for iat is the choice of the verifier, so only dates that are a year off are tried.',
  needs: [...refusable('dc+sd-jwt'), boundToHolder('dc+sd-jwt')],
  ratings: {
    otherwise: copiedCredential,
    'nonce-other-login': high('Someone who has captured a presentation to this verifier can send it again.'),
    'aud-wrong': high("Another verifier can pass this one's nonce to a holder, and then pose as them."),
    'sd-hash-wrong': low('Nobody, unless they can change a presentation on its way.'),
    ...each(['typ-wrong', 'aud-unprefixed', 'iat-past', 'iat-future'], onlyFromHolder),
  },
  cases: {
    missing: refuses('there is no key binding', {
      keyBinding: (draft) => ({
        ...draft,
        afterSigning: { label: 'none: the JWT is left out', apply: () => undefined },
      }),
    }),
    'signature-invalid': refuses('another key signs it', { keyBinding: byImpostor }),
    'other-key': refuses('another key signs it, and is offered in the header', {
      keyBinding: (draft, context) => withHeader(byImpostor(draft, context), { jwk: context.authority.impostor.jwk }),
    }),
    'alg-none': refuses('alg is none, and there is no signature', { keyBinding: (draft) => unsigned(draft) }),
    'typ-wrong': refuses(
      'typ is JWT',
      { keyBinding: (draft) => withHeader(draft, { typ: 'JWT' }) },
      {
        variants: { 'with no typ': { keyBinding: (draft) => withHeader(draft, { typ: undefined }) } },
      },
    ),
    'nonce-other-login': refuses(
      'the nonce is that of another open request',
      bindingClaims(({ notes }) => ({ nonce: notes.nonce })),
      {
        spec: vp('14.1.2'),
        scenario: withOtherNonce,
        variants: {
          'with a nonce that was never sent': bindingClaims(() => ({ nonce: randomValue() })),
          ...orAbsent('nonce'),
        },
      },
    ),
    'aud-wrong': refuses(
      'aud is another verifier',
      bindingClaims(({ request }) => ({ aud: otherVerifier(audienceOf(request)) })),
      {
        spec: vp('14.1.2'),
        variants: {
          ...orAbsent('aud'),
          'with its own name and more': bindingClaims(({ request }) => ({ aud: `${audienceOf(request)}.invalid` })),
        },
      },
    ),
    'aud-unprefixed': refuses(
      'aud lacks the prefix',
      bindingClaims(({ request }) => ({ aud: audienceOf(request).replace(PREFIX, '') })),
      {
        spec: vp('B.3.6'),
        needs: [need(({ request }) => PREFIX.test(audienceOf(request)), 'Applies when the client ID has a prefix.')],
      },
    ),
    'sd-hash-wrong': refuses(
      'sd_hash is that of other content',
      bindingClaims(() => ({ sd_hash: hashOf('another presentation') })),
      { variants: orAbsent('sd_hash') },
    ),
    'iat-past': refuses(
      'iat is a year ago',
      bindingClaims(({ now }) => ({ iat: now - YEAR })),
    ),
    'iat-future': refuses(
      'iat is a year ahead',
      bindingClaims(({ now }) => ({ iat: now + YEAR })),
    ),
  },
})
