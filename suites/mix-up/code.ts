import type { AuthorizationResponse, Fault, Hook } from '../../mock-op/messages/messages.ts'
import { secondIssuer } from '../../mock-op/provider/urls.ts'
import { high } from '../kit/impact/rating.ts'
import { accepted, flawed, rejected, unknown } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { afterRestart } from '../kit/rp/scenarios/login.ts'
import { eventsAt, type Scenario, type Stage, type Visitor } from '../kit/rp/stage.ts'
import { rfc } from '../kit/specs.ts'

const isAtSecond = ({ op }: Stage, { url }: { url: string }): boolean =>
  new URL(url).pathname.startsWith(`${new URL(secondIssuer(op.issuer)).pathname}/`)

/** In the place of its own answer, the second provider repeats the request to the first. */
const sendsOn =
  (firstAnswer = (response: AuthorizationResponse) => response): Hook<AuthorizationResponse> =>
  (response, { issuer, main, request, notes }) =>
    issuer === main.issuer
      ? firstAnswer(response)
      : {
          redirectUri: main.authorizationEndpoint,
          mode: 'query',
          params: { ...request, request: undefined, request_uri: undefined, redirect_uri: notes.firstRedirectUri },
        }

const withoutIss: Fault = {
  authorizationResponse: sendsOn((response) => ({ ...response, params: { ...response.params, iss: undefined } })),
  discovery: (metadata) => ({ ...metadata, authorization_response_iss_parameter_supported: undefined }),
}

const borrowsEndpoint: Fault = {
  discovery: (metadata, { issuer, main }) =>
    issuer === main.issuer ? metadata : { ...metadata, authorization_endpoint: main.authorizationEndpoint },
}

/** The session says nothing: PKCE or the nonce may end the login after the code has leaked. */
const codeReachesSecond: Scenario = async (stage) => {
  const visitor = await stage.visitor(stage.fault)
  visitor.login.notes.firstRedirectUri = stage.rp.request.redirect_uri
  await visitor.signInAt(secondIssuer(stage.op.issuer))
  await visitor.rest()
  if (eventsAt(visitor, 'token').some((call) => isAtSecond(stage, call)))
    return accepted("The RP sent the code to the second provider's token endpoint.")
  const wasAnswered = eventsAt(visitor, 'authorization').some(
    (call) => call.sent.length > 0 && !isAtSecond(stage, call),
  )
  return wasAnswered
    ? rejected("The RP got the first provider's code, and kept it from the second.")
    : unknown('The login never got a code from the first provider.')
}

const worksAtBoth: Scenario = async (stage) => {
  for (const isSecond of [true, false]) {
    const visitor: Visitor = await stage.visitor()
    await (isSecond ? visitor.signInAt(secondIssuer(stage.op.issuer)) : visitor.signIn())
    if (eventsAt(visitor, 'token').some((call) => isAtSecond(stage, call) !== isSecond))
      return flawed("The RP sent one provider's code to the other, with no attack at all.")
    const { signedIn, summary } = await visitor.session()
    if (!signedIn) return rejected(summary)
  }
  return accepted('A login at each provider worked, and each code went back to its own.')
}

// Alone, since an RP may keep the provider of the last login in one place for all browsers.
const attack: CaseOptions = {
  exclusive: true,
  scenario: codeReachesSecond,
  twin: { change: "the second provider's own code", fault: {} },
}

const canBeRepeated = needs.need(
  ({ isPushed, client }) => !isPushed && !client.require_signed_request_object,
  'Applies when the first provider takes a request that is neither pushed nor signed.',
)

export const mixedUpCode = defineRule({
  id: 'mix-up/code',
  title: "Keeps one provider's code from another",
  finding: "Sends one provider's code to another",
  level: 'must',
  spec: rfc(9700, '4.4.2'),
  risk: "A rogue or broken-into provider gets the codes of the other provider's users.",
  fix: 'Keep with each login the provider that it began at. Compare that with the iss of the response, and require one. Or give each provider its own redirect URI, and compare that.',
  note: 'no-iss is of no use against an RP whose every honest provider sends iss, and which checks it.',
  onlyWith: ['secondProvider'],
  needs: [needs.twoProviders, needs.tokenEndpoint],
  ratings: {
    otherwise: high(
      "Whoever runs one of its providers gets the other provider's code for a victim who picks theirs, and any PKCE verifier with it.",
    ),
  },
  cases: {
    'both-providers': accepts('a login at each of two providers', {}, { exclusive: true, scenario: worksAtBoth }),
    redirected: refuses(
      'the second provider sends the browser on to the first, which answers as itself',
      { authorizationResponse: sendsOn() },
      { ...attack, needs: [canBeRepeated] },
    ),
    'no-iss': refuses('the second provider sends the browser on to the first, and neither offers iss', withoutIss, {
      ...attack,
      scenario: afterRestart(codeReachesSecond),
      needs: [canBeRepeated, needs.receives('iss'), needs.readsAfresh('discovery')],
    }),
    'borrowed-endpoint': refuses(
      "the second provider's metadata names the first one's authorization endpoint",
      borrowsEndpoint,
      {
        ...attack,
        scenario: afterRestart(codeReachesSecond),
        needs: [
          canBeRepeated,
          needs.need(({ requestObject }) => !requestObject, 'Applies when the RP sends no request object.'),
          needs.readsAfresh('discovery'),
        ],
        unlessAllowed: needs.need(
          ({ request, secondRedirectUri }) => request.redirect_uri === secondRedirectUri,
          "Each provider has its own redirect URI, so the first would refuse a request with the second one's.",
        ),
      },
    ),
  },
})
