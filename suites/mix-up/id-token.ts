import { secondIssuer } from '../../mock-op/provider/urls.ts'
import { claim, idToken } from '../kit/defects/edits.ts'
import { high } from '../kit/impact/rating.ts'
import { twoProviders } from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { byLastSession } from '../kit/rp/scenarios/login.ts'
import type { Scenario } from '../kit/rp/stage.ts'
import { core } from '../kit/specs.ts'

const logsInAtSecond: Scenario = async (stage) => {
  const visitor = await stage.visitor(stage.fault)
  await visitor.signInAt(secondIssuer(stage.op.issuer))
  return byLastSession(stage, await visitor.session())
}

export const mixedUpIdToken = defineRule({
  id: 'mix-up/id-token',
  title: 'Takes an ID token only from the provider that the login began at',
  finding: "Takes one provider's ID token in a login at another",
  level: 'must',
  spec: core('3.1.3.7', { step: 2 }),
  risk: "One provider can sign in the other's users, with tokens that it has got hold of.",
  fix: 'Compare iss with the issuer that this login began at, and not with a list of all that you trust.',
  note: 'Both providers have the same keys and the same client here, so that only the check of iss can refuse the token.',
  onlyWith: ['secondProvider'],
  needs: [twoProviders],
  ratings: {
    otherwise: high(
      "Whoever runs one of its providers, and holds an ID token of the other's with the right nonce, can sign in with it.",
    ),
  },
  cases: {
    'other-issuer': refuses(
      'a login at the second provider gets a token with the iss and the signature of the first',
      idToken(claim('iss', ({ main }) => main.issuer)),
      { exclusive: true, scenario: logsInAtSecond, twin: { change: "the second provider's own iss", fault: {} } },
    ),
  },
})
