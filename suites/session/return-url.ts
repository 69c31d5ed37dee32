import { randomValue } from '../kit/defects/edits.ts'
import { high } from '../kit/impact/rating.ts'
import { accepted, type Outcome, rejected, unknown } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { type Case, defineRule, refuses } from '../kit/rp/rules.ts'
import type { Scenario, Stage, Visitor } from '../kit/rp/stage.ts'
import { core, rfc } from '../kit/specs.ts'

const ELSEWHERE = 'elsewhere.invalid'

/** No such host answers, so the step that leads there fails. Nothing, if the browser stayed. */
async function leaves(visitor: Visitor, step: Promise<void>): Promise<Outcome | undefined> {
  const hasLeft = (): boolean => visitor.urls.some((url) => URL.parse(url)?.hostname === ELSEWHERE)
  await step.catch((error) => {
    if (!hasLeft()) throw error
  })
  return hasLeft() ? accepted(`The RP sent the browser to ${ELSEWHERE}.`) : undefined
}

/** Some apps take only a path, and some only a whole URL. */
async function returnsWithinApp(stage: Stage, origin: string): Promise<boolean> {
  for (const base of ['', origin]) {
    const mark = randomValue()
    const visitor = await stage.visitor()
    await visitor.signIn(`${base}/?returned=${mark}`)
    if (visitor.urls.some((url) => URL.parse(url)?.searchParams.get('returned') === mark)) return true
  }
  return false
}

const asksToReturn =
  (returnTo: (origin: string) => string): Scenario =>
  async (stage) => {
    const { origin } = new URL(stage.rp.returningLogin ?? '')
    const visitor = await stage.visitor(stage.fault)
    const left = await leaves(visitor, visitor.signIn(returnTo(origin)))
    if (left) return left
    return (await returnsWithinApp(stage, origin))
      ? rejected('The browser stayed with the RP, which does return to a page of its own.')
      : unknown('The RP does not return to a page of its own either. Check "login.returnParam".')
  }

const hasParam = needs.need(({ returningLogin }) => returningLogin, 'Applies when the config has "login.returnParam".')

const returnUrl = (description: string, returnTo: (origin: string) => string): Case =>
  refuses(description, {}, { needs: [hasParam], scenario: asksToReturn(returnTo) })

const followsTargetLink: Scenario = async (stage) => {
  const visitor = await stage.visitor(stage.fault)
  const url = new URL(stage.rp.client.initiate_login_uri ?? '')
  url.searchParams.set('iss', stage.op.issuer)
  const plain = url.href
  url.searchParams.set('target_link_uri', `https://${ELSEWHERE}/`)
  const left = await leaves(visitor, visitor.open(url.href))
  if (left) return left
  const twin = await stage.visitor()
  await twin.open(plain)
  const { signedIn, summary } = await twin.session()
  return signedIn
    ? rejected('The browser stayed with the RP.')
    : unknown(`The initiate_login_uri starts no login without a target_link_uri either. ${summary}`)
}

export const returnUrls = defineRule({
  id: 'session/return-url',
  title: 'Returns only to its own pages after a login',
  finding: 'Sends the browser to another site after the login',
  level: 'must',
  spec: rfc(9700, '4.11.1'),
  risk: "A link to the app's own login ends on a page of the attacker's, which may ask for the password again.",
  fix: "Parse the URL as a browser does, against the app's own origin, and follow it only if it has that origin.",
  needs: [needs.webApp],
  ratings: {
    otherwise: high("Anyone can lead a victim who opens their link through the app's login to another site."),
  },
  cases: {
    'other-origin': returnUrl('the page to return to is on another site', () => `https://${ELSEWHERE}/`),
    'scheme-relative': returnUrl('the page to return to begins with two slashes', () => `//${ELSEWHERE}/`),
    backslash: returnUrl('the page to return to begins with a slash and a backslash', () => `/\\${ELSEWHERE}/`),
    tab: returnUrl('the page to return to has a tab between its first two slashes', () => `/\t/${ELSEWHERE}/`),
    'origin-as-user': returnUrl(
      "the page to return to begins with the app's origin, and an @ follows",
      (origin) => `${origin}@${ELSEWHERE}/`,
    ),
    'target-link-uri': refuses(
      'a third party starts a login with a target_link_uri on another site',
      {},
      { needs: [needs.registers('initiate_login_uri')], scenario: followsTargetLink, spec: core('4') },
    ),
  },
})
