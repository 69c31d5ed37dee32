import type { Fault, LoginContext, Params } from '../../mock-op/messages/messages.ts'
import { callback } from '../kit/defects/callbacks.ts'
import { param } from '../kit/defects/edits.ts'
import { critical, each, high, low } from '../kit/impact/rating.ts'
import { accepted } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { bySession, type Scenario } from '../kit/rp/stage.ts'
import { core, rfc } from '../kit/specs.ts'

/** In place of the code and tokens. `state` and `iss` stay right, and `iss` stands in for that of an ID token. */
const answeredWith = (params: (context: LoginContext) => Params | Promise<Params>): Fault => ({
  async authorizationResponse(response, context) {
    const { state, id_token, iss = id_token && context.issuer } = response.params
    return { ...response, params: { ...(await params(context)), state, iss } }
  },
})

const MARKUP_ID = 'gauntlet-markup'

const keepsMarkupAsText: Scenario = async (stage) => {
  const visitor = await stage.visitor(stage.fault)
  await visitor.signIn()
  if (await visitor.has(`#${MARKUP_ID}`)) return accepted('The RP put the markup of error_description into its page.')
  return bySession(await visitor.session())
}

export const error = defineRule({
  id: 'callback/error',
  title: 'Signs nobody in on an error response',
  finding: 'Mishandles an error response',
  level: 'must',
  spec: rfc(6749, '4.1.2.1'),
  risk: 'A user whom the OP turned down gets a session, or a link runs script on your site.',
  fix: 'Start a session only after a validated ID token, and escape error and error_description wherever you show them.',
  note: 'The must for an error is a reading: with no ID token to validate, nothing shows that anyone has signed in.',
  ratings: {
    ...each(
      ['access-denied', 'login-required'],
      critical('Anyone gets a session by opening the callback with an error, with no account at the OP.'),
    ),
    'access-token-only': high("Someone who holds a user's access token for another client can sign in with it."),
    markup: high('Anyone can put HTML on a page of the app, for a victim who opens their link.'),
    otherwise: low('Nobody: it takes a good code, which signs its holder in anyway.'),
  },
  cases: {
    'access-denied': refuses(
      'the callback has error=access_denied',
      answeredWith(() => ({ error: 'access_denied' })),
    ),
    'login-required': refuses(
      'the callback has error=login_required',
      answeredWith(() => ({ error: 'login_required' })),
    ),
    // No spec says what such a response means.
    'with-code': refuses(
      'the callback has error=access_denied beside a good code',
      callback(param('error', 'access_denied')),
      { level: 'may', needs: [needs.tokenEndpoint] },
    ),
    'access-token-only': refuses(
      'the callback has a working access token, and no code or ID token',
      answeredWith(async ({ accessToken }) => ({ access_token: await accessToken(), token_type: 'Bearer' })),
      { spec: core('3.1.3.5') },
    ),
    markup: refuses(
      'error_description holds HTML, which must stay text',
      answeredWith(() => ({ error: 'access_denied', error_description: `<b id=${MARKUP_ID}>denied</b>` })),
      { needs: [needs.webApp], scenario: keepsMarkupAsText, spec: rfc(6749, '10.14') },
    ),
  },
})
