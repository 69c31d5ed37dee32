import { callback } from '../kit/defects/callbacks.ts'
import { param } from '../kit/defects/edits.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule } from '../kit/rp/rules.ts'
import { bySession, type Scenario, type Visitor } from '../kit/rp/stage.ts'
import { openid, rfc } from '../kit/specs.ts'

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

const formPostSpec = openid('Form Post 2', 'oauth-v2-form-post-response-mode-1_0', 'FormPostResponseMode')

export const validCallback = defineRule({
  id: 'callback/valid',
  title: 'Accepts every valid form of callback',
  finding: 'Refuses a valid form of callback',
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
      { needs: [needs.tokenEndpoint], level: 'should' },
    ),
    'form-post': accepts('the response comes as a POST from the OP', callback(), {
      needs: [formPost],
      spec: formPostSpec,
    }),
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
        spec: formPostSpec,
      },
    ),
  },
})
