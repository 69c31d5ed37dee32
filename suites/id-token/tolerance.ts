import { createHash } from 'node:crypto'
import { claim, idToken, member } from '../kit/defects/edits.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { core, practice } from '../kit/specs.ts'

export const tolerance = defineRule({
  id: 'id-token/tolerance',
  title: 'Copes with what real providers send',
  finding: 'Refuses a token that real providers send',
  level: 'may',
  spec: practice(core('2')),
  risk: 'Users in many groups, of Cognito, or of an OP whose clock runs a little fast, cannot sign in.',
  fix: 'Keep tokens out of cookies or split them over several, allow some seconds of clock skew, and read email_verified from a boolean or a string.',
  cases: {
    large: accepts(
      'groups holds 6 KB',
      idToken(
        claim('groups', () =>
          Array.from({ length: 150 }, (_, n) => createHash('sha1').update(`${n}`).digest('hex').slice(2)),
        ),
      ),
    ),
    // Rounded up, so that it is at least as far ahead as it says.
    'clock-ahead': accepts('iat is 2 seconds ahead', idToken(claim('iat', () => Math.ceil(Date.now() / 1000) + 2))),
    'email-verified-string': accepts('email_verified is "true" in quotes, as Cognito sends it in UserInfo', {
      ...idToken(claim('email_verified', 'true')),
      userinfo: member('email_verified', 'true'),
    }),
  },
})
