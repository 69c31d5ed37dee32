import { claim, idToken, without } from '../kit/defects/edits.ts'
import { inQuotes } from '../kit/defects/times.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

export const issuedAt = defineRule({
  id: 'id-token/iat',
  title: 'Refuses an ID token without its time of issue',
  finding: 'Accepts an ID token whose iat is absent or no number',
  level: 'must',
  spec: core('2'),
  risk: 'The age of the token cannot be judged.',
  fix: 'Require iat, and require that it is a number.',
  note: 'The must is a reading: Core 2 makes iat REQUIRED, and no validation step tells the RP to require it.',
  ratings: { otherwise: onlyFromOp },
  cases: {
    missing: refuses('iat is absent', idToken(without('iat'))),
    'not-a-number': refuses('iat is a word', idToken(claim('iat', 'recently'))),
    'numeric-string': inQuotes('iat'),
  },
})
