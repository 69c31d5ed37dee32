import { idTokenAlg } from '../../mock-op/messages/client.ts'
import { tokenHash } from '../../mock-op/tokens/token-hash.ts'
import { claim, idToken, without } from '../kit/defects/edits.ts'
import { byStolenCode, takesStolenCode } from '../kit/impact/logins.ts'
import { high, low, onlyFromOp, when } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const wrongHash = (name: string) => idToken(claim(name, ({ client }) => tokenHash('another value', idTokenAlg(client))))

const beside = (name: string): CaseOptions => ({ channel: 'front', needs: [needs.receives(name)] })

export const hash = defineRule({
  id: 'front-channel/hash',
  title: 'Checks that the ID token vouches for what came with it',
  finding: 'Does not check that the ID token vouches for what came with it',
  level: 'should',
  raised: { fapi1: 'must' },
  spec: core('3.3.2.8'),
  risk: "An attacker swaps in another user's code or access token beside a good ID token.",
  fix: 'Require c_hash with a code and at_hash with an access token, and compare each with the hash of the value.',
  note: 'Core 3.2.2.9 and 3.3.2.10 word these checks as a SHOULD. The OpenID Foundation requires them for certification, and so does FAPI 1.0 Advanced 5.2.3.1.',
  needs: [needs.receives('id_token')],
  ratings: {
    'c-hash-wrong': when(
      takesStolenCode,
      byStolenCode,
      low('Nobody, as long as a stolen code does not work in another browser.'),
    ),
    'at-hash-wrong': when(
      ({ found }) => found('userinfo/sub/wrong'),
      high("Someone with an account and a user's access token can get that user's claims into their session."),
      low('Nobody, as long as the RP does not go by whose access token it is.'),
    ),
    otherwise: onlyFromOp,
  },
  cases: {
    'at-hash-wrong': refuses('at_hash is the hash of another value', wrongHash('at_hash'), beside('access_token')),
    'at-hash-missing': refuses('at_hash is absent', idToken(without('at_hash')), beside('access_token')),
    'c-hash-wrong': refuses('c_hash is the hash of another value', wrongHash('c_hash'), beside('code')),
    'c-hash-missing': refuses('c_hash is absent', idToken(without('c_hash')), beside('code')),
    // Core does not define s_hash, and tells an RP to ignore claims that it does not know.
    's-hash-wrong': refuses('s_hash is the hash of another value', wrongHash('s_hash'), {
      ...beside('state'),
      level: 'may',
      raised: { fapi1: 'must' },
    }),
  },
})
