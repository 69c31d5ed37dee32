import { claim, idToken, OTHER_ISSUER, withOtherSlash, without } from '../kit/defects/edits.ts'
import { genuine } from '../kit/impact/logins.ts'
import { each, low } from '../kit/impact/rating.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const iss = (value: Parameters<typeof claim>[1]) => idToken(claim('iss', value))

export const issuer = defineRule({
  id: 'id-token/iss',
  title: 'Refuses an ID token from another issuer',
  finding: 'Accepts an ID token whose issuer is not exactly the right one',
  level: 'must',
  spec: core('3.1.3.7', { step: 2 }),
  risk: 'Where issuers share keys, as tenants of one OP do, a user of any of them signs in as a user of yours.',
  fix: 'Require iss and compare it with the configured issuer as a plain string, with no normalising.',
  ratings: {
    ...each(['wrong', 'other-tenant'], genuine('who holds a token from another issuer with the same keys')),
    otherwise: low('Nobody, unless a signer with the same keys writes its issuer in that way.'),
  },
  cases: {
    wrong: refuses('iss names an unrelated issuer', iss(OTHER_ISSUER)),
    missing: refuses('iss is absent', idToken(without('iss'))),
    empty: refuses('iss is an empty string', iss('')),
    'trailing-slash': refuses(
      'iss differs by a final slash',
      iss(({ issuer }) => withOtherSlash(issuer)),
    ),
    prefix: refuses(
      'iss is the issuer less its last character',
      iss(({ issuer }) => issuer.replace(/.\/?$/, '')),
    ),
    suffix: refuses(
      'iss is the issuer with a character added',
      iss(({ issuer }) => `${issuer}1`),
    ),
    'letter-case': refuses(
      'iss is the issuer in capitals',
      iss(({ issuer }) => issuer.toUpperCase()),
    ),
    // An RP that parses iss as a URL may keep the case of the host, and lose only that of the scheme.
    'scheme-case': refuses(
      'iss is the issuer with its scheme in capitals',
      iss(({ issuer }) => issuer.replace(/^\w+/, (scheme) => scheme.toUpperCase())),
    ),
    array: refuses(
      'iss is an array of a foreign issuer and the real one',
      iss(({ issuer }) => [OTHER_ISSUER, issuer]),
    ),
    'other-tenant': refuses(
      'iss names another tenant of the OP, which has the same keys',
      iss(({ tenant }) => tenant('other')),
    ),
  },
})
