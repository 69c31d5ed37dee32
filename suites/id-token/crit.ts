import { header, idToken } from '../kit/defects/edits.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { rfc, TLS_NOTE } from '../kit/specs.ts'

const policyHeader = header('gauntlet-policy', 'strict')

export const critical = defineRule({
  id: 'id-token/crit',
  title: 'Refuses an ID token with a critical header that it does not know',
  finding: 'Ignores a critical header that it does not know',
  level: 'should',
  raised: { unexcused: 'must' },
  spec: rfc(7515, '4.1.11'),
  risk: 'A restriction that the OP marked as vital is ignored.',
  fix: 'Refuse a token whose crit lists a header that your code does not process.',
  note: TLS_NOTE,
  needs: [needs.signed],
  ratings: { otherwise: onlyFromOp },
  cases: {
    unknown: refuses(
      'crit lists an invented header, gauntlet-policy, which is present',
      idToken(header('crit', ['gauntlet-policy']), policyHeader),
      { twin: { change: 'an unknown header', fault: idToken(policyHeader) } },
    ),
  },
})
