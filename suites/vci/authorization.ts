import { high, low } from '../kit/impact/rating.ts'
import { haip } from '../kit/specs.ts'
import { haipProfile } from '../kit/wallet/needs.ts'
import { accepts, defineRule } from '../kit/wallet/rules.ts'
import { inspecting } from '../kit/wallet/scenarios.ts'

export const authorization = defineRule({
  id: 'vci/authorization',
  title: 'Pushes its authorization request, with PKCE and the scope of the credential',
  finding: 'Sends an authorization request that HAIP does not allow',
  level: 'must',
  spec: haip('4'),
  risk: 'An issuer under HAIP refuses the request, and any other lets a stolen code be redeemed.',
  fix: 'Push each request, with an S256 code_challenge and the scope that the metadata gives for the credential.',
  onlyWith: ['haip'],
  needs: [haipProfile],
  ratings: {
    pushed: low('Nobody, unless the issuer takes a request that was not pushed.'),
    pkce: high('Someone who has stolen a code can get the credential, where the issuer does without PKCE.'),
  },
  cases: {
    pushed: accepts('the request is pushed', {}, { scenario: inspecting('par') }),
    pkce: accepts('the request has a code_challenge, by S256', {}, { scenario: inspecting('pkce') }),
    scope: accepts(
      'the request names the credential by its scope',
      {},
      { spec: haip('4.3'), scenario: inspecting('scope') },
    ),
  },
})
