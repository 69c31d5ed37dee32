import type { Job, Trial } from '../engine/testbed.ts'
import { noEvidence } from './evidence.ts'
import type { Steadiness } from './steadiness.ts'
import type { Proof } from './verdict.ts'

export interface Try {
  trial: Trial
  control?: Proof
}

/** `spoiled` is a try after which a valid login failed, whatever it saw itself. */
type Way = 'accepted' | 'rejected' | 'none' | 'skip' | 'spoiled'

/** On an unsteady target, so many tries in a row may show nothing before a case is given up. */
const FRUITLESS_IN_A_ROW = 10
/** A scenario may skip because one of its logins failed by chance. */
const SKIPS_WHEN_UNSTEADY = 3

function wayOf({ trial: { observation, delivered }, control }: Try): Way {
  if ('skip' in observation) return 'skip'
  if (control?.passed === false) return 'spoiled'
  return delivered ? observation.observed : 'none'
}

interface Kin {
  /** The tally that this one repeats. */
  original?: Tally
  twin?: Tally
  /** It is tried only once another case needs its outcome. */
  dormant?: boolean
}

/** The tries of one job, and whether it needs another. */
export class Tally {
  readonly job: Job
  readonly twin?: Tally
  tries = 0
  ms = 0
  /** When its last try ended. */
  endedAt = Number.NEGATIVE_INFINITY
  readonly #steadiness: Steadiness
  readonly #original?: Tally
  readonly #seen: Record<Way, number> = { accepted: 0, rejected: 0, none: 0, skip: 0, spoiled: 0 }
  /** The try that no other can undo. */
  #decisive?: Try
  #telling?: Try
  #fruitless?: Try
  #skipped?: Try
  #fruitlessInARow = 0
  #isGivenUp = false
  #isDormant: boolean

  constructor(job: Job, steadiness: Steadiness, { original, twin, dormant = false }: Kin = {}) {
    this.twin = twin
    this.#isDormant = dormant
    this.job = job
    this.#original = original
    this.#steadiness = steadiness
  }

  add(whole: Try): void {
    const { observation, ms } = whole.trial
    const way = wayOf(whole)
    // The report shows the evidence of one repeat, and a thousand others would fill the memory.
    const first = this.#original?.shown
    const tried =
      first && wayOf(first) === way ? { ...whole, trial: { ...whole.trial, evidence: noEvidence() } } : whole
    const seen = this.#seen
    const isTelling = way === 'accepted' || way === 'rejected'
    const isDecisive = isTelling && 'certain' in observation && observation.certain
    this.tries++
    this.ms += ms
    seen[way]++
    if (way === 'accepted') this.#steadiness.noteWorked(whole.trial.isCheap)
    if (way === 'rejected') this.twin?.wake()
    if (way !== 'spoiled' && seen[way] + seen.spoiled < this.tries) {
      const failures = isDecisive && way === 'accepted' ? seen.rejected + seen.none : 0
      this.#steadiness.noteUnsteady(`Two tries of ${this.job.entry.id} went different ways.`, failures)
    }
    this.#fruitlessInARow = isTelling ? 0 : this.#fruitlessInARow + 1
    if (isDecisive) this.#decisive = tried
    else if (isTelling) this.#telling = tried
    else if (way === 'skip') this.#skipped = tried
    else this.#fruitless = tried
  }

  wake(): void {
    this.#isDormant = false
  }

  /** Its last try harmed the target, and another would too. */
  giveUp(): void {
    this.#isGivenUp = true
  }

  /** What it has shown so far, or failed to show, holds only on a steady target, and too few logins have shown that. */
  get awaitsSteadiness(): boolean {
    const restsOnRepeats = this.#telling !== undefined || (this.#fruitless !== undefined && !this.#isGivenUp)
    return !this.#decisive && restsOnRepeats && this.#steadiness.isUntestedFor(this.route !== undefined)
  }

  /** That of its last refusal, which a try the cheap way can repeat. An unsteady target gets no such try. */
  get route(): string | undefined {
    return this.#steadiness.isUnsteady || this.wasAccepted ? undefined : this.#telling?.trial.route
  }

  /** Its last try was a refusal that ended with a valid login of its own. */
  get wasOwnControl(): boolean {
    const observation = this.#fruitlessInARow === 0 ? this.#telling?.trial.observation : undefined
    return observation !== undefined && 'controlled' in observation
  }

  get wasAccepted(): boolean {
    return this.#seen.accepted > 0
  }

  get wentBothWays(): boolean {
    return this.wasAccepted && this.#seen.rejected > 0
  }

  get wantsTry(): boolean {
    const { isUnsteady, confirm, triesNeeded, triesAllowed } = this.#steadiness
    if (this.#isDormant || this.#decisive || this.#isGivenUp || this.#isSkipped || this.wentBothWays) return false
    const patience = isUnsteady ? FRUITLESS_IN_A_ROW : confirm
    return this.#fruitlessInARow < patience && this.#agreeing < Math.min(triesNeeded, triesAllowed)
  }

  get isOpen(): boolean {
    const awaitsTwin = !this.wasAccepted && this.twin?.isOpen === true
    return this.wantsTry || awaitsTwin || this.awaitsSteadiness
  }

  /** The try that the result shows. */
  get shown(): Try | undefined {
    if (this.#decisive) return this.#decisive
    if (this.#isSkipped) return this.#skipped
    const endedInDoubt = this.#fruitlessInARow > 0 && this.#agreeing < this.#steadiness.triesNeeded
    return (endedInDoubt && this.#fruitless) || this.#telling || this.#skipped
  }

  get confirmation(): Proof {
    const { accepted, rejected } = this.#seen
    const { triesNeeded } = this.#steadiness
    const split = `Of its tries, ${accepted} ended as accepted and ${rejected} as refused.`
    if (this.#decisive) return { passed: true, detail: this.wentBothWays ? split : undefined }
    if (this.wentBothWays) return { passed: false, detail: `${split} Neither outcome proves itself.` }
    if (this.#agreeing >= triesNeeded) return { passed: true }
    return {
      passed: false,
      detail: `${this.#agreeing} tries agree, and an RP that fails so many valid logins needs ${triesNeeded}.`,
    }
  }

  get #agreeing(): number {
    return this.#seen.accepted + this.#seen.rejected
  }

  get #isSkipped(): boolean {
    return this.#seen.skip >= (this.#steadiness.isUnsteady ? SKIPS_WHEN_UNSTEADY : 1)
  }
}
