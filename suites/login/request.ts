import * as needs from '../needs.ts'
import { accepts, defineRule } from '../rule.ts'
import { inspectsLogins } from '../scenarios/request.ts'
import { rfc } from '../specs.ts'
import { eventsAt, type Visitor } from '../stage.ts'

const CSRF_PARAMS = ['state', 'nonce', 'code_challenge']

const sentBy = ({ login }: Visitor): string[] => CSRF_PARAMS.filter((name) => login.request[name])

export const csrf = defineRule({
  id: 'request/csrf',
  title: 'Ties each login to the browser that began it',
  level: 'must',
  spec: rfc(9700, '2.1'),
  risk: "A link signs the victim in to the attacker's account.",
  fix: 'Send state, nonce or a PKCE challenge, made anew for each login.',
  cases: {
    protected: accepts(
      'the request has state, nonce or a PKCE challenge',
      {},
      {
        scenario: inspectsLogins(
          1,
          (visitor) => (sentBy(visitor).length > 0 ? undefined : 'The request has no state, nonce or code_challenge.'),
          'The request has at least one of state, nonce and code_challenge.',
        ),
      },
    ),
    unique: accepts(
      'that value differs between two logins',
      {},
      {
        needs: [
          needs.need(
            ({ request }) => CSRF_PARAMS.some((name) => request[name]),
            'Applies when the RP sends state, nonce or PKCE.',
          ),
        ],
        scenario: inspectsLogins(
          2,
          (first, second) =>
            sentBy(first).some((name) => first.login.request[name] !== second.login.request[name])
              ? undefined
              : `Two logins sent the same ${sentBy(first).join(' and ')}.`,
          'Two logins sent different values.',
        ),
      },
    ),
  },
})

export function pkceFlaw({ login: { request } }: Visitor): string | undefined {
  if (!request.code_challenge) return 'The request has no code_challenge.'
  return request.code_challenge_method === 'S256' ? undefined : 'The code_challenge_method is not S256.'
}

export const pkce = defineRule({
  id: 'request/pkce',
  title: 'Uses PKCE',
  level: 'should',
  raised: { publicClient: 'must' },
  spec: rfc(9700, '2.1.1'),
  risk: 'A stolen code can be redeemed, or injected into the login of the thief.',
  fix: 'Send a code_challenge with the method S256, and its code_verifier to the token endpoint.',
  needs: [needs.tokenEndpoint],
  cases: {
    s256: accepts(
      'the request has a code_challenge with the method S256',
      {},
      {
        scenario: inspectsLogins(1, pkceFlaw, 'The RP sent an S256 challenge and its verifier.'),
      },
    ),
  },
})

export const credentials = defineRule({
  id: 'request/credentials',
  title: 'Form-encodes its Basic credentials',
  level: 'must',
  spec: rfc(6749, '2.3.1'),
  risk: 'Every login fails on the day that the OP issues a secret with a + or a % in it.',
  fix: 'Form-encode the client ID and the secret before you join them and apply base64.',
  needs: [
    needs.need(
      ({ clientAuth }) => clientAuth === 'client_secret_basic',
      'Applies when the RP uses client_secret_basic.',
    ),
    needs.need(
      ({ client }) => /[+%]/.test(client.client_secret ?? ''),
      'Applies when the client secret holds a + or a %.',
    ),
  ],
  cases: {
    'basic-encoding': accepts(
      'a secret with reserved characters arrives form-encoded',
      {},
      {
        scenario: inspectsLogins(
          1,
          (visitor) =>
            eventsAt(visitor, 'token').some(({ rawBasic }) => rawBasic)
              ? 'The Authorization header holds the secret without form-encoding.'
              : undefined,
          'The Authorization header holds the secret form-encoded.',
        ),
      },
    ),
  },
})
