import type { Fault, LoginContext, Params } from '../../mock-op/messages/messages.ts'
import { opUrl, ROUTES } from '../../mock-op/provider/core.ts'
import { all, OTHER_ISSUER, param } from '../edits.ts'
import { randomValue } from '../id-token/nonce.ts'
import * as needs from '../needs.ts'
import { accepts, defineRule, refuses } from '../rule.ts'
import { afterLogin } from '../scenarios/login.ts'
import { borrowedFor, borrowedResponse, withBorrowedLogin } from '../scenarios/two-browsers.ts'
import { rfc } from '../specs.ts'
import { accepted, bySession, eventsAt, type Scenario, type Visitor } from '../stage.ts'

const callback = (...edits: ReturnType<typeof param>[]): Fault => ({ authorizationResponse: all(...edits) })

/** In place of the code and tokens. `state` and `iss` stay right, so that they are no reason to refuse. */
const answeredWith = (params: (context: LoginContext) => Params | Promise<Params>): Fault => ({
  authorizationResponse: async (response, context) => ({
    ...response,
    params: { ...(await params(context)), state: response.params.state, iss: context.issuer },
  }),
})

const sendsState = { needs: [needs.sends('state')] }

export const state = defineRule({
  id: 'callback/state',
  title: 'Refuses a callback without its own state',
  level: 'must',
  spec: rfc(6749, '10.12'),
  risk: "A link signs the victim in to the attacker's account.",
  fix: "Keep the state in the browser's session, and require that the callback has exactly that value.",
  cases: {
    wrong: refuses('state is another value', callback(param('state', randomValue)), sendsState),
    // An RP that cannot parse its own format out of a random value never gets to compare it.
    altered: refuses(
      'state differs in its first character',
      callback(param('state', (_, { state }) => String(state).replace(/^./, (first) => (first === 'a' ? 'b' : 'a')))),
      sendsState,
    ),
    missing: refuses('state is absent', callback(param('state', undefined)), sendsState),
    // No spec asks for this. The OpenID Foundation's FAPI plan does.
    unexpected: refuses('there is a state, though the RP sent none', callback(param('state', randomValue)), {
      level: 'may',
      needs: [needs.need(({ request }) => !request.state, 'Applies when the RP sends no state.')],
    }),
  },
})

export const binding = defineRule({
  id: 'callback/binding',
  title: 'Refuses a response that was meant for another browser',
  level: 'must',
  spec: rfc(9700, '4.7'),
  risk: "An attacker signs the victim in to the attacker's account, or signs in with the victim's stolen code.",
  fix: "Tie the state, the nonce and the PKCE verifier to the browser's own session, and use PKCE or check the nonce.",
  cases: {
    'other-browser': refuses("a browser that began no login opens another browser's whole callback", borrowedResponse, {
      needs: [needs.webApp],
      scenario: withBorrowedLogin((visitor, { op }) => visitor.open(opUrl(op.issuer, ROUTES.forward))),
    }),
    // An RP may refuse the case above only because the browser has no cookie of its own.
    'other-browser-mid-login': refuses(
      "a browser in a login of its own gets another browser's whole callback",
      borrowedResponse,
      {
        scenario: withBorrowedLogin(),
      },
    ),
    'code-injected': refuses(
      "the callback has this browser's state and another login's code",
      callback(param('code', (context) => borrowedFor(context)?.response.params.code)),
      { needs: [needs.tokenEndpoint], scenario: withBorrowedLogin() },
    ),
  },
})

/** In a mix-up, the harm is done once the code is sent. */
export const keepsTheCode: Scenario = async (stage) => {
  const { visitor, session } = await afterLogin(stage, stage.fault)
  const redeemed = !session.signedIn && eventsAt(visitor, 'token').length > 0
  return redeemed ? accepted('The RP went on to send the code to the token endpoint.') : bySession(session)
}

export const responseIssuer = defineRule({
  id: 'callback/iss',
  title: 'Checks which issuer answered',
  level: 'should',
  raised: { fapi2: 'must' },
  spec: rfc(9207, '2.4'),
  risk: "An RP with several OPs is tricked into sending one OP's code to another.",
  fix: 'Compare the iss parameter with the issuer before you redeem the code, and require it when discovery advertises it.',
  note: 'RFC 9207 binds the clients that adopt it, and RFC 9700 2.1 asks for it where a client has more than one OP.',
  needs: [needs.receives('iss')],
  cases: {
    wrong: refuses('the iss parameter names another issuer', callback(param('iss', OTHER_ISSUER)), {
      scenario: keepsTheCode,
    }),
    missing: refuses('the iss parameter is absent, though discovery advertises it', callback(param('iss', undefined)), {
      scenario: keepsTheCode,
    }),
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
  level: 'must',
  spec: rfc(6749, '4.1.2.1'),
  risk: 'A user whom the OP turned down gets a session, or a link runs script on your site.',
  fix: 'Start a session only after a validated ID token, and escape error and error_description wherever you show them.',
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
    ),
    markup: refuses(
      'error_description holds HTML, which must stay text',
      answeredWith(() => ({ error: 'access_denied', error_description: `<b id=${MARKUP_ID}>denied</b>` })),
      { needs: [needs.webApp], scenario: keepsMarkupAsText },
    ),
  },
})

const formPost = needs.need(
  ({ request }) => request.response_mode?.startsWith('form_post'),
  'Applies when the RP sends response_mode=form_post.',
)

/** Chromium sends a cookie without SameSite on a cross-site POST only while it is two minutes old. */
const logsInSlowly: Scenario = async (stage) => {
  const visitor: Visitor = await stage.visitor({
    authorizationResponse: (response) => visitor.ageCookies().then(() => response),
  })
  await visitor.signIn()
  return bySession(await visitor.session())
}

export const validCallback = defineRule({
  id: 'callback/valid',
  title: 'Accepts every valid form of callback',
  level: 'must',
  spec: rfc(6749, '4.1.2'),
  risk: 'Every login fails on the day that the OP adds a parameter or lengthens its codes.',
  fix: 'Ignore unknown parameters, and assume nothing of the size of a code. For form_post, mark the login cookie SameSite=None.',
  cases: {
    'extra-parameters': accepts(
      'the callback has two unknown parameters, authuser and x-trace',
      callback(param('authuser', '0'), param('x-trace', 'a b&c=d')),
    ),
    'iss-parameter': accepts(
      'the callback has the right iss parameter',
      callback(param('iss', ({ issuer }) => issuer)),
    ),
    'long-code': accepts(
      'the code has 1,024 characters',
      { settings: { codeBits: 6 * 1024 } },
      { needs: [needs.tokenEndpoint] },
    ),
    'form-post': accepts('the response comes as a POST from the OP', callback(), { needs: [formPost] }),
    'form-post-late': accepts(
      'the POST from the OP comes after two minutes, when only a SameSite=None cookie goes with it',
      {},
      {
        level: 'should',
        needs: [
          formPost,
          needs.webApp,
          needs.need(
            ({ isCrossSite }) => isCrossSite,
            'Applies when the RP and the OP are different sites, such as 127.0.0.1 and localhost.',
          ),
        ],
        scenario: logsInSlowly,
      },
    ),
  },
})
