import type { Claims, Fault, LoginContext } from '../../../../mock-op/messages/messages.ts'
import { claim, idToken } from '../../defects/edits.ts'
import { accepted, rejected, unknown } from '../../outcome.ts'
import type { Scenario, Session, Stage, Visitor } from '../stage.ts'

export interface Outcome {
  visitor: Visitor
  session: Session
}

export const MARKED_CLAIMS = ['name', 'given_name', 'family_name', 'preferred_username', 'email'] as const

type MarkedClaim = (typeof MARKED_CLAIMS)[number]

/** What names the one admitted user stays, or the RP would turn the login away. */
export const markFor = (name: MarkedClaim, { policy, stranger }: LoginContext): string =>
  policy.user?.[name] ?? stranger[name]

/** The stranger's details. They are in no other message, so a page that shows them took them from this one. */
export const marker = (context: LoginContext): Claims =>
  Object.fromEntries(MARKED_CLAIMS.map((name) => [name, markFor(name, context)]))

/** Some RPs take from UserInfo only what the ID token lacks, and would never show a marker otherwise. */
export const namelessIdToken = idToken(
  ...(['name', 'preferred_username'] as const).map((name) => claim(name, ({ policy }) => policy.user?.[name])),
)

export function showsMarker({ visitor, session }: Outcome): boolean {
  const { sub, name, preferred_username } = visitor.login.stranger
  return [sub, name, preferred_username].some((value) => session.text.includes(value))
}

/**
 * For data that an RP must not use, and may drop while the user stays signed in. `validTwin` sends the same marker
 * without the defect: only an RP that shows that one can prove anything by not showing this one.
 */
export const ignoresData =
  (what: string, run: (stage: Stage, fault: Fault) => Promise<Outcome>, validTwin: Fault): Scenario =>
  async (stage) => {
    const faulty = await run(stage, stage.fault)
    if (faulty.session.signedIn && showsMarker(faulty)) {
      return accepted(`The RP used the data of ${what}. ${faulty.session.summary}`)
    }
    if (faulty.session.isOnlyForm) return unknown(`Nothing shows whether it used ${what}. ${faulty.session.summary}`)
    const twin = await run(stage, validTwin)
    if (!twin.session.signedIn) {
      return unknown(`The RP also refuses ${what} without the defect, when it holds another name and email.`)
    }
    if (!faulty.session.signedIn) return rejected(faulty.session.summary)
    if (showsMarker(twin)) return rejected(`The RP kept the user signed in and dropped the data of ${what}.`)
    return unknown(
      `The RP stays signed in and shows nothing of ${what}, even of a valid one. ` +
        `Show the name or email from it on the signedIn page.`,
    )
  }
