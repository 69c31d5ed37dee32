import type { Login } from '../../mock-op/login.ts'
import { shortened } from '../../reports/plain-text.ts'
import type { SignedInConfig } from '../config/schema.ts'
import { type PageView, placeOf, type Tab } from '../drivers/driver.ts'

/** How to tell from a page whether someone is signed in. Calibration makes it. */
export interface SessionCheck {
  /** The page to read. Without it, the page on which the login ended. */
  url?: string
  /** How long script may take, after the page is at rest, to show the user. */
  patienceMs: number
  /** How long a login may go on in a page that is at rest, as over a WebSocket. The page is not left meanwhile. */
  lingerMs: number
  isSignedIn(tab: Tab, view: PageView, people: string[]): Promise<boolean>
  /** Why a page that does not read as signed in does not read as signed out either. */
  doubt(view: PageView, people: string[]): string | undefined
}

export const squeezed = (text: string): string => text.replace(/\s+/g, ' ').trim()

/** What would give away on a page that one of these logins has a session. */
export const tracesOf = (logins: Login[]): string[] =>
  logins
    .flatMap(({ persona, stranger, subjects }) => [
      ...[persona, stranger].flatMap((it) => [it.email, it.name, it.sub, it.preferred_username]),
      ...subjects,
    ])
    .filter((trace) => trace.length >= 5)

export const showsAny = ({ text }: PageView, people: string[]): boolean => people.some((trace) => text.includes(trace))

export function describePage({ url, status, text }: PageView): string {
  const shown = squeezed(text)
  return `${placeOf(url)} answered ${status} and showed ${shown ? `"${shortened(shown, 160)}"` : 'nothing'}`
}

export const isSpecified = (config: SignedInConfig): boolean =>
  typeof config === 'function' || (config.text ?? config.selector ?? config.status) !== undefined

/** The user's own check, or without one, whether the page shows the persona. */
export function plainCheck(config: SignedInConfig): SessionCheck['isSignedIn'] {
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

const shapeOf = ({ url, status }: PageView): string => `${status} ${placeOf(url)}`

/** The check for the run, from the pages of two valid logins and of a fresh context. */
export function sessionCheck(
  config: SignedInConfig,
  samples: [Sample, Sample],
  signedOut: PageView,
): Pick<SessionCheck, 'isSignedIn' | 'doubt'> {
  const [{ view: signedIn }, { view: again }] = samples
  const matches = plainCheck(config)
  const learned = isSpecified(config) ? undefined : learnText(samples, signedOut)
  const shapeTells = shapeOf(signedIn) === shapeOf(again) && shapeOf(signedIn) !== shapeOf(signedOut)
  // A redirect to a login page ends in a 200 too.
  const byStatusAlone = typeof config === 'object' && config.status !== undefined && !config.text && !config.selector
  return {
    async isSignedIn(tab, view, people) {
      if (byStatusAlone && shapeTells) return shapeOf(view) === shapeOf(signedIn)
      return (await matches(tab, view, people)) || (learned !== undefined && squeezed(view.text).includes(learned))
    },
    doubt(view, people) {
      if (
        typeof config === 'function' ||
        (squeezed(view.text) === squeezed(signedOut.text) && view.status === signedOut.status)
      )
        return undefined
      if (view.status >= 500 && view.status !== signedOut.status) return 'A session may be behind that error'
      if (showsAny(view, people)) return 'It names the user, though it does not match "signedIn"'
      if (shapeTells && shapeOf(view) === shapeOf(signedIn)) return 'In calibration only a signed-in user got that page'
      const lostItsWords = !isSpecified(config) && !shapeTells && !keepsSignedOutWords(view, signedIn, signedOut)
      return lostItsWords ? 'It is like neither page of calibration; set "signedIn.text"' : undefined
    },
  }
}

function keepsSignedOutWords(view: PageView, signedIn: PageView, signedOut: PageView): boolean {
  const own = signedOut.text
    .split('\n')
    .map(squeezed)
    .filter((line) => line && !squeezed(signedIn.text).includes(line))
  return own.some((line) => squeezed(view.text).includes(line))
}
