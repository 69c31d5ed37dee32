import type { Login } from '../../../../mock-op/state/login.ts'
import { shortened, squeezed } from '../../../../reports/plain-text.ts'
import { isGatewayError } from '../../../../suites/kit/outcome.ts'
import { type PageView, placeOf, type Tab } from '../../../drivers/driver.ts'
import type { SignedInConfig } from '../keys.ts'
import type { KnownForms } from './known-forms.ts'
import { type SignedOutPages, shapeOf } from './signed-out.ts'

/** How to see on a page that someone is signed in. */
export interface SignedInCheck {
  /** The page to read. Without it, the page on which the login ended. */
  url?: string
  /** How long the user may take to show, after the page is at rest. */
  patienceMs: number
  /** The RP writes its session after it has answered, so the page is loaded again while it is waited for. */
  writesLate?: boolean
  isSignedIn(tab: Tab, view: PageView, people: string[]): Promise<boolean>
}

/** How to tell from a page whether someone is signed in, or signed out. Calibration makes it. */
export interface SessionCheck extends SignedInCheck {
  /** How long a login may go on in a page that is at rest, as over a WebSocket. The page is not left meanwhile. */
  lingerMs: number
  signedOut: SignedOutPages
  forms: KnownForms
  /** Adds the pages of logins that fail to `signedOut`, once. Most RPs never need it. */
  learnErrorPages(): Promise<void>
}

/** What would give away on a page that one of these logins has a session. */
export const tracesOf = (logins: Login[]): string[] =>
  logins
    .flatMap(({ persona, stranger, subjects }) => [
      ...[persona, stranger].flatMap((it) => [it.email, it.name, it.sub, it.preferred_username]),
      ...subjects,
    ])
    .filter((trace) => trace.length >= 5)

export const showsAny = ({ text }: PageView, people: string[]): boolean => people.some((trace) => text.includes(trace))

/** The answer of a throttle or a proxy, and not of the app. */
export const isOutOfOrder = ({ status }: PageView): boolean => status === 429 || isGatewayError(status)

export function describePage({ url, status, text, summary }: PageView): string {
  if (summary) return summary
  const shown = squeezed(text)
  return `${placeOf(url)} answered ${status} and showed ${shown ? `"${shortened(shown, 160)}"` : 'nothing'}`
}

export const isSpecified = (config: SignedInConfig): boolean =>
  typeof config === 'function' || (config.text ?? config.selector ?? config.status) !== undefined

/** The user's own check, or without one, whether the page shows the persona. */
export function plainCheck(config: SignedInConfig): SignedInCheck['isSignedIn'] {
  if (typeof config === 'function') return async (tab) => Boolean(await tab.drive(config))
  if (!isSpecified(config)) return async (_tab, view, people) => showsAny(view, people)
  const { text, selector, status } = config
  return async (tab, view) =>
    (text === undefined || squeezed(view.text).includes(squeezed(text))) &&
    (status === undefined || view.status === status) &&
    (selector === undefined || (await tab.has(selector, { visible: true })))
}

export interface Sample {
  view: PageView
  people: string[]
}

/**
 * Words that both signed-in pages have and the signed-out page has not, by preference those that lead up to the
 * persona. They still show when the persona cannot, as in "Signed in as undefined".
 */
export function learnText([first, second]: [Sample, Sample], signedOut: PageView): string | undefined {
  const marked = [...first.people]
    .sort((a, b) => b.length - a.length)
    .reduce((text, trace) => text.replaceAll(trace, '\0'), first.view.text)
  const pieces = marked
    .split('\n')
    .flatMap((line) =>
      line.split('\0').map((text, index, all) => ({ text: squeezed(text), leads: index < all.length - 1 })),
    )
  const telling = pieces.filter(
    ({ text }) =>
      /\p{L}{2}/u.test(text) &&
      text.length <= 80 &&
      squeezed(second.view.text).includes(text) &&
      !squeezed(signedOut.text).includes(text),
  )
  return (telling.find(({ leads }) => leads) ?? telling[0])?.text
}

/** The check for the run, from the pages of two valid logins and of a fresh context. */
export function signedInCheck(
  config: SignedInConfig,
  samples: [Sample, Sample],
  signedOut: PageView,
): SignedInCheck['isSignedIn'] {
  const [{ view: signedIn }, { view: again }] = samples
  const matches = plainCheck(config)
  const learned = isSpecified(config) ? undefined : learnText(samples, signedOut)
  const shapeTells = shapeOf(signedIn) === shapeOf(again) && shapeOf(signedIn) !== shapeOf(signedOut)
  // A redirect to a login page ends in a 200 too.
  const byStatusAlone = typeof config === 'object' && config.status !== undefined && !config.text && !config.selector
  return async (tab, view, people) => {
    if (byStatusAlone && shapeTells) return shapeOf(view) === shapeOf(signedIn)
    return (await matches(tab, view, people)) || (learned !== undefined && squeezed(view.text).includes(learned))
  }
}

/** Why a page that does not read as signed in does not read as signed out either. */
export function doubtAbout(view: PageView, signedOut: SignedOutPages, people: string[]): string | undefined {
  if (showsAny(view, people)) return 'It names the user, though it does not match "signedIn"'
  if (signedOut.likenessOf(view)) return undefined
  if (view.status === 429) return 'The RP is throttling'
  if (view.status >= 500) return 'A session may be behind that error'
  return 'It does not match "signedIn", and is like no page that a signed-out user was seen to get'
}
