import type { Fault, HttpAnswer } from '../../mock-op/messages/messages.ts'
import { critical, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const answer = (status: number, body: HttpAnswer['body']): Fault => ({ tokenResponse: () => ({ status, body }) })

export const errorResponse = defineRule({
  id: 'token-response/error',
  title: 'Signs nobody in when the token request fails',
  finding: 'Starts a session when the token request fails',
  level: 'must',
  spec: core('3.1.3.5'),
  risk: 'A made-up code, or an outage of the OP, yields a session.',
  fix: 'Start a session only after the token request succeeded and its ID token is validated.',
  note: 'The must is a reading: with no ID token to validate, nothing shows that anyone has signed in.',
  needs: [needs.tokenEndpoint],
  ratings: {
    'invalid-grant': critical('Anyone gets a session with a made-up code, with no account at the OP.'),
    otherwise: low('Nobody, unless the token endpoint is out of order.'),
  },
  cases: {
    'invalid-grant': refuses('the token endpoint answers 400 invalid_grant', answer(400, { error: 'invalid_grant' })),
    'server-error': refuses('the token endpoint answers 500', answer(500, { error: 'server_error' })),
    'not-json': refuses(
      'the token endpoint answers 200 with an HTML page',
      answer(200, '<html><p>Down for maintenance</p></html>'),
    ),
  },
})
