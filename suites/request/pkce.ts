import { withoutPkce } from '../kit/impact/logins.ts'
import { each } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { inspected, pkceFlaw, validLogin } from '../kit/rp/scenarios/request.ts'
import { rfc } from '../kit/specs.ts'

export const pkce = defineRule({
  id: 'request/pkce',
  title: 'Uses PKCE',
  finding: 'Uses no PKCE, or the same challenge in each login',
  level: 'should',
  raised: { publicClient: 'must', fapi2: 'must' },
  spec: rfc(9700, '2.1.1'),
  risk: 'A stolen code can be redeemed, or injected into the login of the thief.',
  fix: 'Make a new code_verifier for each login. Send its code_challenge with the method S256, and the verifier to the token endpoint.',
  needs: [needs.tokenEndpoint],
  ratings: { ...each(['s256', 'unique'], withoutPkce) },
  cases: {
    s256: inspected('the request has a code_challenge with the method S256', pkceFlaw),
    // RFC 7636 4.1 makes a verifier for each request, and FAPI 2.0 5.3.3.2 requires that.
    unique: inspected(
      'the code_challenge differs from that of the next login',
      async (first, stage) => {
        const { login } = await validLogin(stage)
        const isSame = first.login.request.code_challenge === login.request.code_challenge
        return isSame ? 'Two logins sent the same code_challenge.' : undefined
      },
      { needs: [needs.sends('code_challenge')] },
    ),
  },
})
