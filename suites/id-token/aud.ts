import { asArrayWithAzp, azpSelf, self } from '../kit/defects/audiences.ts'
import { claim, idToken, OTHER_CLIENT, without } from '../kit/defects/edits.ts'
import { genuine } from '../kit/impact/logins.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const withAzp: CaseOptions = { twin: { change: 'an azp', fault: idToken(azpSelf) } }
export const audience = defineRule({
  id: 'id-token/aud',
  title: 'Refuses an ID token meant for another client',
  finding: 'Accepts an ID token whose aud does not list this client',
  level: 'must',
  spec: core('3.1.3.7', { step: 3 }),
  risk: 'Any other app of the same OP can sign in to yours as each of its own users.',
  fix: 'Require aud, and require that it, or one entry of it, equals the client ID. azp is no substitute.',
  ratings: {
    wrong: genuine('who runs another client at the same OP'),
    otherwise: onlyFromOp,
  },
  cases: {
    wrong: refuses(
      'aud names another client, and so does azp where the provider adds one',
      idToken(
        claim('aud', OTHER_CLIENT),
        claim('azp', (_, { azp }) => azp && OTHER_CLIENT),
      ),
    ),
    'wrong-with-azp': refuses(
      'aud names another client, and azp names this one',
      idToken(claim('aud', OTHER_CLIENT), azpSelf),
      withAzp,
    ),
    'wrong-array': refuses(
      'aud lists two other clients, and azp names this one',
      idToken(claim('aud', [OTHER_CLIENT, 'a-third-app']), azpSelf),
      asArrayWithAzp,
    ),
    missing: refuses('aud is absent', idToken(without('aud'))),
    'missing-with-azp': refuses('aud is absent, and azp names this client', idToken(without('aud'), azpSelf), withAzp),
    empty: refuses(
      'aud is an empty array, and azp names this client',
      idToken(claim('aud', []), azpSelf),
      asArrayWithAzp,
    ),
    substring: refuses(
      'aud has the client ID inside a longer string, and azp names this client',
      idToken(
        claim('aud', (context) => `${self(context)}1`),
        azpSelf,
      ),
      withAzp,
    ),
  },
})
