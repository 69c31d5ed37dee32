import type { Claims, Fault, LoginContext } from '../../../../mock-op/messages/messages.ts'
import type { Persona } from '../../../../mock-op/state/personas.ts'
import { idTokenClaims } from '../../defects/edits.ts'
import { accepted, type Observation, rejected, seemsAccepted } from '../../outcome.ts'
import type { Scenario, Stage, Visitor } from '../stage.ts'
import { afterLogin } from './login.ts'
import { marker, type Outcome } from './marked-data.ts'

/** The one claim in which two users are alike. */
type Shared = 'email' | 'preferred_username' | 'sub'

const CHANGEABLE = ['name', 'preferred_username', 'email'] as const
const DETAILS = [...CHANGEABLE, 'sub'] as const

const SHOWS_NO_ACCOUNT = {
  skip: "Applies when the signedIn page shows something that the app keeps for the account, such as the account's own ID. This one shows only what came with the login.",
}

const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []

async function signedIn(stage: Stage, fault?: Fault, persona?: Persona): Promise<Outcome> {
  const outcome = await afterLogin(stage, fault, persona)
  if (outcome.session.signedIn) return outcome
  throw new Error(`A valid login failed. ${outcome.session.summary}`)
}

/** Whether the page has a detail of that person, other than within the one that is shared. */
function shows(text: string, person: Persona, shared: Shared, details: readonly (keyof Persona)[] = DETAILS): boolean {
  const rest = shared === 'email' ? text.replaceAll(person.email, '') : text
  return details.some((name) => name !== shared && rest.includes(String(person[name])))
}

/** The same user, with another value for each detail but the shared one. */
function renamed(shared: Shared): Fault {
  const claims = (context: LoginContext): Claims =>
    Object.fromEntries(Object.entries(marker(context)).filter(([name]) => name !== shared))
  return { ...idTokenClaims(claims), userinfo: (usual, context) => ({ ...usual, ...claims(context) }) }
}

/** Words that both of the owner's pages have, that another user's lacks, and that the OP never sent. */
function accountWords(owners: [Outcome, Outcome], other: Outcome): string[] {
  const messages = owners.flatMap(({ visitor }) => visitor.login.log.since()).flatMap(({ sent }) => sent)
  const told = JSON.stringify(messages.map(({ sent }) => sent)).toLowerCase()
  const [first = [], second, others, toldWords] = [...[...owners, other].map(({ session }) => session.text), told].map(
    wordsOf,
  )
  // Initials and shortened names are parts of what was sent. A short number is part of some timestamp.
  const wasTold = (word: string): boolean =>
    /^\d{1,5}$/.test(word) ? toldWords?.includes(word) === true : told.includes(word)
  return first.filter((word) => second?.includes(word) && !others?.includes(word) && !wasTold(word))
}

async function judge(stage: Stage, newcomer: Visitor, shared: Shared): Promise<Observation> {
  const { persona, stranger: person } = newcomer.login
  const owner = await signedIn(stage, {}, person)
  // What this user's page shows of the owner, every page does.
  const other = await signedIn(stage)
  await other.visitor.leave()
  const showsOthers = shows(other.session.text, person, shared)
  await newcomer.signIn()
  const { signedIn: gotIn, isOnlyForm, text, summary } = await newcomer.session()
  if (!gotIn || isOnlyForm) return rejected(`The second user got no session. ${summary}`)
  if (shows(text, person, shared) && !showsOthers)
    return accepted(`The second user's page shows the first user. ${summary}`)
  const ownersPage = async (): Promise<string> => (await owner.visitor.session()).text
  const afterwards = await ownersPage()
  if (shows(afterwards, persona, shared) && !shows(afterwards, other.visitor.login.persona, shared))
    return accepted("The first user's own page now shows the second user.")

  const again = await afterLogin(stage, renamed(shared), person)
  if (!again.session.signedIn) return SHOWS_NO_ACCOUNT
  const words = accountWords([owner, again], other)
  const taken = words.find((word) => wordsOf(text).includes(word))
  if (taken) return seemsAccepted(`The second user's page shows "${taken}", as only the first user's account does.`)
  const isUpdated = async (): Promise<boolean> => (await ownersPage()).includes(again.visitor.login.stranger.name)
  const showsAccount =
    words.length > 0 || (!showsOthers && (shows(again.session.text, person, shared, CHANGEABLE) || (await isUpdated())))
  return showsAccount ? rejected(`The second user got another account. ${summary}`) : SHOWS_NO_ACCOUNT
}

/** The fault makes its user like the login's stranger, who has signed in before. They must not share an account. */
export const keepsAccountsApart =
  (shared: Shared): Scenario =>
  async (stage) =>
    judge(stage, await stage.visitor(stage.fault), shared)
