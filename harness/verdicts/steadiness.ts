import { plural } from '../../reports/plain-text.ts'

export const DEFAULT_CONFIRM = 2
export const MAX_CONFIRM = 100

/** An unsteady target is taken to fail at least this share of its logins, however few it was seen to fail. */
const ASSUMED_RATE = 1 / 3
/** The chance that a hole passes on a target whose unsteadiness never shows. */
const UNSEEN_RISK = 1 / 1000
/** The chance that a hole passes once it has shown. */
const SEEN_RISK = 1 / 5000
/** A target that would need more tries than this gets no verdict from them. */
const MAX_TRIES = 20

/** That all tries fail by chance while all valid logins work, at the failure rate that makes this likeliest. */
function unseenRisk(tries: number, validLogins: number): number {
  const rate = Math.min(tries / (tries + validLogins), ASSUMED_RATE)
  return rate ** tries * (1 - rate) ** validLogins
}

/** What a run has seen of how reliably a target takes valid logins, and so how often a refusal must repeat. */
export class Steadiness {
  readonly confirm: number
  #worked = 0
  #workedCheaply = 0
  #failed = 0
  #firstSign?: string

  constructor(confirm = DEFAULT_CONFIRM) {
    this.confirm = confirm
  }

  noteWorked(isCheap = false): void {
    this.#worked++
    if (isCheap) this.#workedCheaply++
  }

  /** `failures` counts the logins that should have worked. */
  noteUnsteady(sign: string, failures = 1): void {
    this.#failed += failures
    this.#firstSign ??= sign
  }

  get isUnsteady(): boolean {
    return this.#firstSign !== undefined
  }

  /** Parallel logins may be what makes it fail. */
  get isOverloaded(): boolean {
    return this.#rate > ASSUMED_RATE
  }

  /**
   * Too few logins have worked to call the target steady. Asking for one try waives that. Those made the cheap way
   * speak only for a refusal that is repeated that way.
   */
  isUntestedFor(isCheap: boolean): boolean {
    const worked = this.#worked - (isCheap ? 0 : this.#workedCheaply)
    return !this.isUnsteady && this.confirm > 1 && unseenRisk(this.confirm, worked) > UNSEEN_RISK
  }

  /** How many tries must agree. It may be more than `triesAllowed`. */
  get triesNeeded(): number {
    if (!this.isUnsteady) return this.confirm
    const rate = Math.min(Math.max(this.#rate, ASSUMED_RATE), 0.99)
    return Math.max(this.confirm + 1, Math.ceil(Math.log(SEEN_RISK) / Math.log(rate)))
  }

  get triesAllowed(): number {
    return Math.max(MAX_TRIES, this.confirm + 1)
  }

  /** For the report. */
  describe(): string | undefined {
    if (!this.isUnsteady) return undefined
    const failed = this.#failed > 0 ? `, and failed ${this.#failed} of ${this.#failed + this.#worked} valid logins` : ''
    const consequence =
      this.triesNeeded > this.triesAllowed
        ? 'which is too many for any refusal to count'
        : `so a refusal counts only when it is seen ${plural(this.triesNeeded, 'time')}`
    return `The RP is unsteady${failed}, ${consequence}. The first sign: ${this.#firstSign}`
  }

  get #rate(): number {
    return this.#failed / Math.max(this.#failed + this.#worked, 1)
  }
}
