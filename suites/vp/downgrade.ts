import type { Fault } from '../../mock-op/messages/messages.ts'
import { low } from '../kit/impact/rating.ts'
import { haip, practice } from '../kit/specs.ts'
import { transcriptWith } from '../kit/verifier/defects.ts'
import { encrypts } from '../kit/verifier/needs.ts'
import { defineRule, presents, refuses } from '../kit/verifier/rules.ts'

const inTheClear: Fault = { walletResponse: ({ params }) => ({ params }) }

export const downgrade = defineRule({
  id: 'vp/downgrade',
  title: 'Refuses a plain response where it asked for an encrypted one',
  finding: 'Accepts a plain response where it asked for an encrypted one',
  level: 'may',
  spec: practice(haip('5.1')),
  risk: 'Personal data goes unencrypted past whatever ends TLS, and nobody notices.',
  fix: 'After asking for an encrypted response, take only an error in the clear.',
  needs: [encrypts],
  ratings: { otherwise: low('Nobody, unless the wallet itself leaves the encryption out.') },
  cases: {
    plaintext: refuses('the response is not encrypted', inTheClear, {
      variants: {
        'with no key in the transcript of an mdoc': {
          ...inTheClear,
          ...transcriptWith(() => ({ thumbprint: undefined })),
        },
      },
      scenario: presents({ mayStayOpen: true }),
    }),
  },
})
