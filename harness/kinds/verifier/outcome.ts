import { setTimeout as sleep } from 'node:timers/promises'
import { clock } from '../../../mock-op/state/events.ts'
import type { Persona } from '../../../mock-op/state/personas.ts'
import { accepted, type Outcome, rejected, unknown } from '../../../suites/kit/outcome.ts'
import type { Sight } from './fronts/front.ts'
import type { VerifierSite } from './site.ts'

export interface Watch {
  look(): Promise<Sight>
  persona: Persona
  /** A silence is a refusal: response_uri has said no, or the case gives the verifier nothing to say no to. */
  mayStayOpen: boolean
  /** The verifier may go on without the credential, so only the persona's claims show that it took it. */
  needsClaims: boolean
  /** For a valid presentation of calibration, which is waited for as long as the config allows. */
  isPatient?: boolean
}

const FIRST_PAUSE_MS = 40
const MAX_PAUSE_MS = 150
/** A page that polls may have been lucky in every valid presentation so far. */
const LEAST_PATIENCE_MS = { plain: 250, scripted: 750 }

export const showsPersona = (text: string, { family_name, given_name, preferred_username }: Persona): boolean =>
  text.includes(preferred_username) || [family_name, given_name].some((name) => new RegExp(`\\b${name}\\b`).test(text))

/** What the config's two texts say of a sight. */
export function marksOf(
  { app }: VerifierSite,
  { text, isApproved }: Sight,
): { isApproved: boolean; isRefused: boolean } {
  if (!('outcome' in app)) return { isApproved: isApproved === true, isRefused: !isApproved }
  const { approved, refused } = app.outcome
  return { isApproved: text.includes(approved), isRefused: refused !== undefined && text.includes(refused) }
}

function settled(site: VerifierSite, sight: Sight, { persona, needsClaims }: Watch): Outcome | undefined {
  const { isApproved, isRefused } = marksOf(site, sight)
  if (isApproved && isRefused) return unknown(`Both "outcome.approved" and "outcome.refused" show: ${sight.summary}.`)
  if (isRefused) return rejected(`Not approved: ${sight.summary}.`)
  return isApproved && (!needsClaims || showsPersona(sight.text, persona))
    ? accepted(`Approved: ${sight.summary}.`)
    : undefined
}

/** Reads until the verifier has decided, or has had three times as long as any acceptance took. */
export async function watchOutcome(site: VerifierSite, watch: Watch): Promise<{ outcome: Outcome; sight: Sight }> {
  const { app, learned, target, signal } = site
  const awaitsRefusal = 'outcome' in app && app.outcome.refused !== undefined && !watch.mayStayOpen
  const began = clock()
  for (let pauseMs = FIRST_PAUSE_MS, looks = 0; ; pauseMs = Math.min(2 * pauseMs, MAX_PAUSE_MS), looks++) {
    const waitedMs = clock() - began
    const sight = await watch.look()
    const outcome = settled(site, sight, watch)
    if (outcome?.observed === 'accepted' && looks > 0) learned.lagMs = Math.max(learned.lagMs, waitedMs)
    if (outcome) return { outcome, sight }
    const patienceMs = 3 * learned.lagMs + LEAST_PATIENCE_MS[sight.isScripted ? 'scripted' : 'plain']
    const isOpen = awaitsRefusal || sight.isBusy || watch.isPatient
    if (waitedMs > (isOpen ? Math.max(target.timeoutsMs.page, patienceMs) : patienceMs))
      return { outcome: inSilence(site, sight, watch, awaitsRefusal), sight }
    await sleep(pauseMs, undefined, { signal })
  }
}

function inSilence(site: VerifierSite, sight: Sight, { persona, mayStayOpen }: Watch, awaitsRefusal: boolean): Outcome {
  const { summary, text, isBusy } = sight
  if (marksOf(site, sight).isApproved) return rejected(`It went on without the credential's claims: ${summary}.`)
  if (isBusy) return unknown(`The page was still waiting for an answer: ${summary}.`)
  if (awaitsRefusal) return unknown(`Neither "outcome.approved" nor "outcome.refused" showed in time: ${summary}.`)
  if (showsPersona(text, persona) && !mayStayOpen)
    return unknown(
      `The claims of the presentation show, and "outcome.approved" does not: ${summary}. If that is a refusal, set "outcome.refused".`,
    )
  return rejected(`Not approved: ${summary}.`)
}
