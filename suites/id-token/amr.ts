import { claim, idToken } from '../kit/defects/edits.ts'
import { high } from '../kit/impact/rating.ts'
import { need } from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

export const authenticationMethods = defineRule({
  id: 'id-token/amr',
  title: 'Checks the authentication methods that it requires',
  finding: 'Accepts a login without the methods that it requires',
  level: 'may',
  spec: core('2'),
  risk: 'A login with a password alone passes for one with a second factor.',
  fix: 'Require that amr holds each method that your policy asks for.',
  needs: [need(({ policy }) => policy.requiredAmr?.length, 'Applies when the config has requiredAmr.')],
  ratings: {
    otherwise: high(
      "Someone with a user's password can do without the second factor, where the OP allows such a login.",
    ),
  },
  cases: {
    weaker: refuses(
      'amr holds one method, and not one that the RP requires',
      idToken(claim('amr', ({ policy }) => [policy.requiredAmr?.includes('pwd') ? 'kba' : 'pwd'])),
    ),
  },
})
