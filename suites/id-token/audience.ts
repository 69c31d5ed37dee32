import { isMac } from '../../mock-op/messages/client.ts'
import type { LoginContext } from '../../mock-op/messages/messages.ts'
import { claim, idToken, OTHER_CLIENT, without } from '../edits.ts'
import { need, signingAlg } from '../needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../rule.ts'
import { core } from '../specs.ts'
import type { RpFacts } from '../stage.ts'

/** An API meets these cases too. */
const self = ({ client, policy }: LoginContext): string => policy.api?.audience ?? client.client_id
export const azpSelf = claim('azp', self)
const withSelf = (other: (context: LoginContext) => string) =>
  claim('aud', (context) => [self(context), other(context)])

const trustsOthers = ({ policy: { trustedAudiences } }: RpFacts): boolean => Boolean(trustedAudiences?.length)
export const trusted = ({ policy: { trustedAudiences } }: LoginContext): string =>
  (Array.isArray(trustedAudiences) && trustedAudiences[0]) || OTHER_CLIENT

const withAzp: CaseOptions = { twin: { change: 'an azp', fault: idToken(azpSelf) } }
const inArray = claim('aud', (context) => [self(context)])
const asArray: CaseOptions = { twin: { change: 'an array for aud', fault: idToken(inArray) } }
const asArrayWithAzp: CaseOptions = {
  twin: { change: 'an array for aud, and an azp', fault: idToken(inArray, azpSelf) },
}

export const audience = defineRule({
  id: 'id-token/aud',
  title: 'Refuses an ID token meant for another client',
  level: 'must',
  spec: core('3.1.3.7', { step: 3 }),
  risk: 'Any other app of the same OP can sign in to yours as each of its own users.',
  fix: 'Require aud, and require that it, or one entry of it, equals the client ID. azp is no substitute.',
  cases: {
    wrong: refuses('aud names another client', idToken(claim('aud', OTHER_CLIENT))),
    'wrong-with-azp': refuses(
      'aud names another client, and azp names this one',
      idToken(claim('aud', OTHER_CLIENT), azpSelf),
      withAzp,
    ),
    'wrong-array': refuses(
      'aud lists two other clients, and azp names this one',
      idToken(claim('aud', [OTHER_CLIENT, 'a-third-app']), azpSelf),
      asArrayWithAzp,
    ),
    missing: refuses('aud is absent', idToken(without('aud'))),
    'missing-with-azp': refuses('aud is absent, and azp names this client', idToken(without('aud'), azpSelf), withAzp),
    empty: refuses(
      'aud is an empty array, and azp names this client',
      idToken(claim('aud', []), azpSelf),
      asArrayWithAzp,
    ),
    substring: refuses(
      'aud has the client ID inside a longer string, and azp names this client',
      idToken(
        claim('aud', (context) => `${self(context)}1`),
        azpSelf,
      ),
      withAzp,
    ),
  },
})

const distrustsSome = need(
  ({ policy }) => policy.trustedAudiences !== 'any',
  'The config declares trustedAudiences: any.',
)

export const audienceTrust = defineRule({
  id: 'id-token/aud-trust',
  title: 'Refuses an ID token with an audience that it does not trust',
  level: 'must',
  spec: core('3.1.3.7', { step: 3 }),
  risk: 'The other audience holds the same token, and can present it to your app as the user.',
  fix: 'Refuse audiences that are not on a list of yours. Or put this case in the baseline. Or declare `trustedAudiences: any`, which the report records.',
  note: 'Most SDKs accept any extra audience.',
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
      'aud lists this client and an untrusted one',
      idToken(withSelf(() => 'an-untrusted-app')),
      {
        needs: [distrustsSome],
        ...asArray,
        caveat: () => 'The missing azp may be what it refused: extra-untrusted has one.',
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

const withSecondAudience: CaseOptions = {
  twin: {
    change: 'a second audience',
    fault: idToken(withSelf(trusted), azpSelf),
    mayBeRefused: true,
    advice: 'Name one that it trusts in trustedAudiences.',
  },
}

export const authorizedParty = defineRule({
  id: 'id-token/azp',
  title: 'Refuses an ID token issued to another party',
  level: 'should',
  spec: core('3.1.3.7', { step: 5 }),
  risk: 'A token that was issued to another client, and lists yours as an audience, signs its holder in.',
  fix: 'Require azp when there are several audiences, and require that any azp equals the client ID.',
  note: 'Errata set 1 of Core said to require and check azp. Errata set 2 leaves it to extensions, so this is only a warning.',
  cases: {
    missing: refuses('aud lists two audiences, and there is no azp', idToken(withSelf(trusted)), withSecondAudience),
    wrong: refuses('azp names another client', idToken(claim('azp', OTHER_CLIENT))),
    sibling: refuses(
      'aud lists two audiences, and azp names the other',
      idToken(withSelf(trusted), claim('azp', trusted)),
      withSecondAudience,
    ),
  },
})
