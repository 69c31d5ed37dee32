import { copiedCredential } from '../kit/impact/presentations.ts'
import { MDOC_NOTE, vp } from '../kit/specs.ts'
import { mdocWith, otherVerifier, transcriptWith } from '../kit/verifier/defects.ts'
import { boundToHolder, refusable } from '../kit/verifier/needs.ts'
import { defineRule, refuses } from '../kit/verifier/rules.ts'
import { withOtherNonce } from '../kit/verifier/scenarios.ts'

export const mdocDevice = defineRule({
  id: 'mdoc/device',
  title: "Checks that the holder's device signed the mdoc, for this request",
  finding: 'Accepts an mdoc whose device signature does not hold',
  level: 'must',
  spec: vp('14.1.2'),
  risk: 'Whoever was once shown the mdoc can present it as their own.',
  fix: 'Build the session transcript of B.2.6 from your own request, and verify the device signature over it with the key in the MSO.',
  note: MDOC_NOTE,
  needs: [...refusable('mso_mdoc'), boundToHolder('mso_mdoc')],
  ratings: { otherwise: copiedCredential },
  cases: {
    missing: refuses(
      'there is no deviceSigned',
      mdocWith(() => ({ device: 'absent' })),
      {
        spec: vp('8.6'),
        variants: { 'with an empty deviceAuth': mdocWith(() => ({ device: 'empty' })) },
      },
    ),
    'other-key': refuses(
      "another key than the MSO's signs",
      mdocWith(({ device }, { authority }) =>
        typeof device === 'string' ? {} : { device: { ...device, key: authority.impostor } },
      ),
      { spec: vp('8.6') },
    ),
    'transcript-nonce': refuses(
      'the transcript has the nonce of another open request',
      transcriptWith((_, { notes }) => ({ nonce: notes.nonce })),
      { scenario: withOtherNonce },
    ),
    'transcript-client-id': refuses(
      'the transcript names another verifier',
      transcriptWith(({ verifier }) => ({ verifier: otherVerifier(verifier) })),
    ),
  },
})
