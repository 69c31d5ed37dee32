import { isMac } from '../../mock-op/messages/client.ts'
import { asArrayWithAzp, azpSelf, inArray, trusted, withSelf } from '../kit/defects/audiences.ts'
import { idToken, without } from '../kit/defects/edits.ts'
import { replayed } from '../kit/impact/logins.ts'
import { need, signingAlg } from '../kit/rp/needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import type { RpFacts } from '../kit/rp/stage.ts'
import { core } from '../kit/specs.ts'

const trustsOthers = ({ policy: { trustedAudiences } }: RpFacts): boolean => Boolean(trustedAudiences?.length)
const asArray: CaseOptions = { twin: { change: 'an array for aud', fault: idToken(inArray) } }
const distrustsSome = need(
  ({ policy }) => policy.trustedAudiences !== 'any',
  'The config declares trustedAudiences: any.',
)

export const audienceTrust = defineRule({
  id: 'id-token/aud-trust',
  title: 'Refuses an ID token with an audience that it does not trust',
  finding: 'Accepts an ID token that is also for an audience it does not trust',
  level: 'must',
  spec: core('3.1.3.7', { step: 3 }),
  risk: 'The other audience holds the same token, and can present it to your app as the user.',
  fix: 'Refuse audiences that are not on a list of yours. Or put this case in the baseline. Or declare "trustedAudiences: any", which the report records.',
  note: 'Most SDKs accept any extra audience.',
  ratings: { otherwise: replayed("who is the other audience of a user's token") },
  cases: {
    'extra-untrusted': refuses(
      'aud lists this client and an untrusted one, and azp names this client',
      idToken(
        withSelf(() => 'an-untrusted-app'),
        azpSelf,
      ),
      { needs: [distrustsSome], ...asArrayWithAzp },
    ),
    'extra-untrusted-no-azp': refuses(
      'aud lists this client and an untrusted one, and there is no azp',
      idToken(
        withSelf(() => 'an-untrusted-app'),
        without('azp'),
      ),
      {
        needs: [distrustsSome],
        ...asArray,
        caveat: 'The missing azp may be what it refused: extra-untrusted has one.',
      },
    ),
    'extra-trusted': accepts(
      'aud lists this client and a trusted audience, and azp names this client',
      idToken(withSelf(trusted), azpSelf),
      {
        needs: [
          need(trustsOthers, 'Applies when the config has trustedAudiences.'),
          signingAlg((alg) => !isMac(alg), 'not a MAC, for which step 8 leaves several audiences unspecified'),
        ],
      },
    ),
  },
})
