import { apiHas } from '../kit/api/needs.ts'
import { accepts, defineRule, refuses } from '../kit/api/rules.ts'
import { accessToken } from '../kit/defects/edits.ts'
import { scopeAs, withoutScope } from '../kit/defects/scopes.ts'
import { high, low } from '../kit/impact/rating.ts'
import { rfc } from '../kit/specs.ts'

export const scope = defineRule({
  id: 'access-token/scope',
  title: 'Requires its scope',
  finding: 'Does not go by the scope of a token',
  level: 'should',
  spec: rfc(9068, '4'),
  risk: 'A client does more than the user allowed.',
  fix: 'Split scope at spaces, and require each needed value as a whole.',
  needs: [apiHas((api) => api.scope, 'Applies when the config has "scope".')],
  ratings: {
    substring: low('Nobody, unless the OP has a scope with such a name.'),
    otherwise: high('A client with any token for this API can do what the user never allowed.'),
  },
  cases: {
    missing: refuses('scope is absent', accessToken(withoutScope)),
    other: refuses('scope holds only another value', accessToken(scopeAs(() => 'unrelated'))),
    substring: refuses(
      'scope holds each needed value only inside a longer one',
      accessToken(scopeAs((granted) => granted.replace(/\S+/g, '$&-none'))),
    ),
    'among-others': accepts(
      'scope holds the needed values among others',
      accessToken(scopeAs((granted) => `before ${granted} after`)),
    ),
  },
})
