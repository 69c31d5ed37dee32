import { idToken } from '../kit/defects/edits.ts'
import { byNextKey } from '../kit/defects/forgeries.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { followsAnnouncedRotation, survivesSuddenRotation } from '../kit/rp/scenarios/keys.ts'
import { core } from '../kit/specs.ts'

export const rotation = defineRule({
  id: 'keys/rotation',
  title: "Follows a rotation of the OP's keys",
  finding: "Does not follow a rotation of the OP's keys",
  level: 'should',
  spec: core('10.1.1'),
  risk: 'Every login fails from the day that the OP changes its key until the RP is restarted.',
  fix: 'Pick the key by kid, and fetch the JWKS again when a kid is unknown. A short cool-down between fetches is fine.',
  needs: [needs.keyPair, needs.mayRead('jwks')],
  cases: {
    announced: accepts(
      'the token has the kid of a second key, which the JWKS has listed all along',
      idToken(byNextKey),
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
