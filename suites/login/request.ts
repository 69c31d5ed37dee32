import * as needs from '../needs.ts'
import { type Case, defineRule } from '../rule.ts'
import { inspected, validLogin } from '../scenarios/request.ts'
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
    protected: inspected('the request has state, nonce or a PKCE challenge', (visitor) =>
      sentBy(visitor).length > 0 ? undefined : 'The request has no state, nonce or code_challenge.',
    ),
    unique: inspected(
      'state, nonce or the PKCE challenge differs from that of the next login',
      async (first, stage) => {
        const { login } = await validLogin(stage)
        const differs = sentBy(first).some((name) => first.login.request[name] !== login.request[name])
        return differs ? undefined : `Two logins sent the same ${sentBy(first).join(' and ')}.`
      },
      {
        needs: [
          needs.need(
            ({ request }) => CSRF_PARAMS.some((name) => request[name]),
            'Applies when the RP sends state, nonce or PKCE.',
          ),
        ],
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
  raised: { publicClient: 'must', fapi2: 'must' },
  spec: rfc(9700, '2.1.1'),
  risk: 'A stolen code can be redeemed, or injected into the login of the thief.',
  fix: 'Make a new code_verifier for each login. Send its code_challenge with the method S256, and the verifier to the token endpoint.',
  needs: [needs.tokenEndpoint],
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
    'basic-encoding': inspected('a secret with reserved characters arrives form-encoded', (visitor) =>
      eventsAt(visitor, 'token').some(({ rawBasic }) => rawBasic)
        ? 'The Authorization header holds the secret without form-encoding.'
        : undefined,
    ),
  },
})

/** These identify the client and the object itself, and so stand outside it. */
const OUTSIDE = ['client_id', 'client_assertion_type']

const complete = (by: 'value' | 'reference'): Case =>
  inspected(
    `the request object, sent by ${by}, holds every parameter of the request`,
    ({ login }) => {
      const { inside = [], beside = [] } = login.log.since().find((event) => event.requestObject)?.requestObject ?? {}
      const left = beside.filter((name) => !inside.includes(name) && !OUTSIDE.includes(name))
      return left.length > 0
        ? `The request has ${left.join(', ')} beside the request object and not in it, where the OP ignores it.`
        : undefined
    },
    {
      needs: [
        needs.need(
          ({ requestObject }) => requestObject?.by === by,
          `Applies when the RP sends a request object by ${by}.`,
        ),
      ],
    },
  )

export const requestObject = defineRule({
  id: 'request/object',
  title: 'Puts the whole request in its request object',
  level: 'must',
  spec: rfc(9101, '4'),
  risk: 'A parameter such as max_age or prompt is dropped without a word, or can be changed on the way.',
  fix: 'Put every parameter in the request object, and repeat outside it only what the OP needs there.',
  cases: { 'by-value': complete('value'), 'by-reference': complete('reference') },
})
