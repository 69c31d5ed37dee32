import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { boundsRefetches } from '../kit/rp/scenarios/keys.ts'
import { core, practice } from '../kit/specs.ts'

export const refetch = defineRule({
  id: 'keys/refetch',
  title: 'Limits how often it fetches the JWKS',
  finding: 'Fetches the JWKS for every unknown kid',
  level: 'may',
  spec: practice(core('10.1.1')),
  risk: 'A stream of made-up kids turns the RP into a load on its OP.',
  fix: 'Cache the JWKS, and wait some seconds between fetches for unknown kids.',
  needs: [
    needs.keyPair,
    needs.restart,
    needs.mayRead('jwks'),
    needs.need(({ isOneShot }) => !isOneShot, 'Applies to an RP that stays up between logins.'),
  ],
  ratings: {
    bounded: low('Nobody gets in by it. Whoever can put tokens before the RP makes it call the OP for each.'),
  },
  cases: {
    bounded: accepts(
      '20 tokens with unknown kids cause at most 5 JWKS fetches',
      {},
      { exclusive: true, scenario: boundsRefetches },
    ),
  },
})
