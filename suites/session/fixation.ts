import { low } from '../kit/impact/rating.ts'
import { accepted, rejected, unknown } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import type { Scenario, Visitor } from '../kit/rp/stage.ts'
import { practice, rfc } from '../kit/specs.ts'

const sharesEarlierCookies: Scenario = async (stage) => {
  let before: { count: number; bring(): Promise<Visitor> } | undefined
  const user: Visitor = await stage.visitor({
    async authorizationResponse(response) {
      before ??= { count: (await user.cookies()).length, bring: await stage.copyCookies(user) }
      return response
    },
  })
  await user.signIn()
  const own = await user.session()
  if (!own.signedIn || !before) return unknown(`A valid login failed. ${own.summary}`)
  if (before.count === 0) return { skip: 'Applies when the RP sets a cookie before the callback.' }
  const bringLater = await stage.copyCookies(user)
  const { signedIn, summary } = await (await before.bring()).session()
  if (signedIn)
    return accepted(`A second browser got the session with the cookies from before the callback. ${summary}`)
  // The same copy with the later cookies shows that a second browser can get in at all.
  return (await (await bringLater()).session()).signedIn
    ? rejected('Only the cookies from after the callback bring the session to a second browser.')
    : { skip: "Applies when cookies alone carry the RP's session." }
}

export const fixation = defineRule({
  id: 'session/fixation',
  title: 'Gives the session a new ID at the login',
  finding: 'Keeps the session ID from before the login',
  level: 'should',
  spec: practice(rfc(6749, '10.12')),
  risk: "Whoever planted or read a browser's cookie before the login shares the session afterwards.",
  fix: 'Make a new session ID in the callback, and drop the old one.',
  note: 'This rests on practice. No spec of OAuth or OpenID Connect asks for it.',
  needs: [needs.webApp],
  ratings: {
    otherwise: low(
      "Nobody, unless they can also set or read a cookie in the victim's browser, as from a sibling domain.",
    ),
  },
  cases: {
    'pre-login-cookie': refuses(
      'a second browser has the cookies from before the callback',
      {},
      { scenario: sharesEarlierCookies },
    ),
  },
})
