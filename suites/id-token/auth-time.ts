import type { Params } from '../../mock-op/messages/messages.ts'
import { requiresAuthTime } from '../../mock-op/provider/step-up.ts'
import { HOUR } from '../kit/defects/edits.ts'
import { whenAsked } from '../kit/defects/step-up.ts'
import { ago } from '../kit/defects/times.ts'
import { strippable } from '../kit/impact/logins.ts'
import { need, sends } from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const promptsLogin = ({ prompt = '' }: Params): boolean => prompt.split(' ').includes('login')

const asksForAuthTime = need(
  ({ request }) => requiresAuthTime(request),
  'Applies when the RP sends max_age or asks for auth_time as an essential claim.',
)

export const authenticationTime = defineRule({
  id: 'id-token/auth-time',
  title: 'Checks how long ago the user authenticated',
  finding: 'Does not hold the login to the age that it asked for',
  level: 'should',
  spec: core('3.1.3.7', { step: 13 }),
  risk: 'Someone at an unattended browser removes max_age from the URL and passes for freshly authenticated.',
  fix: 'Require auth_time when you asked for it, and compare its age with max_age.',
  ratings: {
    otherwise: strippable('max_age or prompt', "Someone at a user's open browser can skip the new authentication"),
  },
  cases: {
    stale: refuses(
      'auth_time is an hour older than max_age allows',
      whenAsked(requiresAuthTime, 'auth_time', (context) => ago(HOUR + Number(context.request.max_age ?? 0))(context)),
      { needs: [sends('max_age')] },
    ),
    missing: refuses('auth_time is absent', whenAsked(requiresAuthTime, 'auth_time', undefined), {
      needs: [asksForAuthTime],
    }),
    fresh: accepts(
      'auth_time is half as old as max_age allows',
      whenAsked(
        requiresAuthTime,
        'auth_time',
        ({ now, request }) => now - (promptsLogin(request) ? 0 : Math.floor(Number(request.max_age ?? 0) / 2)),
      ),
      { needs: [asksForAuthTime] },
    ),
    // Step 13 does not name prompt=login, though the check is all that makes it stick.
    'stale-after-prompt': refuses(
      'auth_time is an hour ago, after prompt=login',
      whenAsked(promptsLogin, 'auth_time', ago(HOUR)),
      {
        level: 'may',
        needs: [need(({ request }) => promptsLogin(request), 'Applies when the RP sends prompt=login.')],
      },
    ),
  },
})
