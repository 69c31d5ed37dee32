import type { Params } from '../../mock-op/messages/messages.ts'
import { requestedAcr } from '../../mock-op/provider/step-up.ts'
import { idToken } from '../kit/defects/edits.ts'
import { whenAsked } from '../kit/defects/step-up.ts'
import { strippable } from '../kit/impact/logins.ts'
import { need } from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const asksForAcr = (request: Params): boolean => requestedAcr(request).length > 0
export const authenticationContext = defineRule({
  id: 'id-token/acr',
  title: 'Checks the authentication level that it asked for',
  finding: 'Does not hold the login to the acr that it asked for',
  level: 'should',
  spec: core('3.1.3.7', { step: 12 }),
  risk: 'A user removes acr_values from the URL and skips the second factor.',
  fix: 'Require that acr is one of the values that the request asked for.',
  needs: [need(({ request }) => asksForAcr(request), 'Applies when the RP asks for an acr, by acr_values or claims.')],
  ratings: {
    otherwise: strippable('the demand for an acr', "Someone with a user's password can skip the second factor"),
  },
  cases: {
    lower: refuses(
      'acr is 0, or another value that was not asked for',
      whenAsked(asksForAcr, 'acr', ({ request }) =>
        requestedAcr(request).includes('0') ? 'urn:example:acr:none' : '0',
      ),
    ),
    missing: refuses('acr is absent', whenAsked(asksForAcr, 'acr', undefined)),
    requested: accepts('acr is the first value that was asked for', idToken()),
  },
})
