import { azpSelf, trusted, withSelf } from '../kit/defects/audiences.ts'
import { claim, idToken, OTHER_CLIENT, without } from '../kit/defects/edits.ts'
import { genuine } from '../kit/impact/logins.ts'
import { each, onlyFromOp } from '../kit/impact/rating.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const withSecondAudience: CaseOptions = {
  twin: {
    change: 'a second audience',
    fault: idToken(withSelf(trusted), azpSelf),
    mayBeRefused: true,
    advice: 'Name one that it trusts in trustedAudiences.',
  },
}

export const authorizedParty = defineRule({
  id: 'id-token/azp',
  title: 'Refuses an ID token issued to another party',
  finding: 'Accepts an ID token whose azp is wrong or absent',
  level: 'should',
  spec: core('3.1.3.7', { step: 5 }),
  risk: 'A token that was issued to another client, and lists yours as an audience, signs its holder in.',
  fix: 'Require azp when there are several audiences, and require that any azp equals the client ID.',
  note: 'Errata set 1 of Core said to require and check azp. Errata set 2 leaves it to extensions, so this is only a warning.',
  ratings: {
    ...each(['wrong', 'sibling'], genuine('whose own client gets tokens for your audience from the OP')),
    otherwise: onlyFromOp,
  },
  cases: {
    missing: refuses(
      'aud lists two audiences, and there is no azp',
      idToken(withSelf(trusted), without('azp')),
      withSecondAudience,
    ),
    wrong: refuses('azp names another client', idToken(claim('azp', OTHER_CLIENT))),
    sibling: refuses(
      'aud lists two audiences, and azp names the other',
      idToken(withSelf(trusted), claim('azp', trusted)),
      withSecondAudience,
    ),
  },
})
