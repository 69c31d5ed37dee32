import type { ApiPolicy } from '../../mock-op/messages/messages.ts'
import { forUsers } from '../kit/api/needs.ts'
import { accepts, defineRule, refuses } from '../kit/api/rules.ts'
import { accessToken, claim } from '../kit/defects/edits.ts'
import { high } from '../kit/impact/rating.ts'
import { rfc } from '../kit/specs.ts'

const upstream = (api?: ApiPolicy): string => api?.upstream ?? 'https://upstream-api.invalid'

export const exchange = defineRule({
  id: 'access-token/exchange',
  title: "Takes a token that was exchanged for it, and not its caller's own",
  finding: "Does not tell an exchanged token from its caller's own",
  level: 'should',
  spec: rfc(8693, '4.1'),
  risk: "Any service that holds a user's token can pass it on, and act as the user unseen.",
  fix: 'Require your own audience, and expect an act claim that names the service that calls for the user.',
  needs: [forUsers],
  ratings: { otherwise: high("The upstream API can pass a user's token on, and act as the user unseen.") },
  cases: {
    delegated: accepts(
      'act names the upstream API',
      accessToken(claim('act', ({ policy }) => ({ sub: upstream(policy.api) }))),
    ),
    'not-exchanged': refuses(
      "aud is the upstream API's, as in the token that it got",
      accessToken(claim('aud', ({ policy }) => upstream(policy.api))),
    ),
  },
})
