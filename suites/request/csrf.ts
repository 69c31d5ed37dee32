import { byLink } from '../kit/impact/logins.ts'
import { each } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { inspected, validLogin } from '../kit/rp/scenarios/request.ts'
import type { Visitor } from '../kit/rp/stage.ts'
import { rfc } from '../kit/specs.ts'

const CSRF_PARAMS = ['state', 'nonce', 'code_challenge']

const sentBy = ({ login }: Visitor): string[] => CSRF_PARAMS.filter((name) => login.request[name])

export const csrf = defineRule({
  id: 'request/csrf',
  title: 'Ties each login to the browser that began it',
  finding: 'Sends nothing that ties a login to its browser',
  level: 'must',
  spec: rfc(9700, '2.1'),
  risk: "A link signs the victim in to the attacker's account.",
  fix: 'Send state, nonce or a PKCE challenge, made anew for each login.',
  ratings: { ...each(['protected', 'unique'], byLink) },
  cases: {
    protected: inspected('the request has state, nonce or a PKCE challenge', (visitor) =>
      sentBy(visitor).length > 0 ? undefined : 'The request has no state, nonce or code_challenge.',
    ),
    unique: inspected(
      'state, nonce or the PKCE challenge differs from that of the next login',
      async (first, stage) => {
        const { login } = await validLogin(stage)
        const differs = sentBy(first).some((name) => first.login.request[name] !== login.request[name])
        return differs ? undefined : `Two logins sent the same ${sentBy(first).join(' and ')}.`
      },
      {
        needs: [
          needs.need(
            ({ request }) => CSRF_PARAMS.some((name) => request[name]),
            'Applies when the RP sends state, nonce or PKCE.',
          ),
        ],
      },
    ),
  },
})
