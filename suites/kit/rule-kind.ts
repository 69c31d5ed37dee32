import type { Fault } from '../../mock-op/messages/messages.ts'
import type { Observation } from './outcome.ts'
import { type Case, type CaseFor, isExclusive, type Rule, type RuleFor, type Twin } from './rule.ts'
import type { Trait } from './traits.ts'

/** A case with its rule. */
export interface Entry<Facts = never, Stage = never> {
  rule: RuleFor<Facts, Stage>
  testCase: CaseFor<Facts, Stage>
}

/** One run of a case. A case's verdict is the worst of its attempts. */
export interface Attempt {
  fault: Fault
  /** The defect reaches the RP through the browser, where TLS to the OP vouches for nothing. */
  frontChannel: boolean
  /** Tells the attempts of one case apart. */
  label?: string
  twin?: Twin
  /** Nothing else may run meanwhile. */
  isExclusive?: boolean
}

/** How the catalogue applies to one calibrated target. The engine asks this, and never sees the facts. */
export interface Fit {
  traits: Trait[]
  /** What would make the case apply, or nothing when it does. */
  whyNot(entry: Entry): string | undefined
  /** It does not apply, because the specs allow what the target does. */
  isAllowed(entry: Entry): boolean
  attemptsOf(entry: Entry): Attempt[]
  caveatOf(entry: Entry): string | undefined
}

interface Habits<Facts> {
  /** The ways in which one fault is sent. By default there is one. */
  waysOf?(fault: Fault, testCase: Case, facts: Facts): Attempt[]
  traitsOf?(facts: Facts): Trait[]
}

export const kindOf = (rule: Rule): string => rule.kind ?? 'rp'

const capitalised = (text: string): string => text.replace(/^./, (first) => first.toUpperCase())

/** The rules that share one type of facts and one type of stage. Several kinds of target may have the same. */
export class RuleKind<Facts, Stage> {
  readonly name: string
  readonly #habits: Habits<Facts>

  constructor(name: string, habits: Habits<Facts> = {}) {
    this.name = name
    this.#habits = habits
  }

  fit(facts: Facts): Fit {
    return {
      traits: this.#habits.traitsOf?.(facts) ?? [],
      whyNot: (entry) => this.#whyNot(entry, facts),
      isAllowed: (entry) => this.#caseOf(entry).unlessAllowed?.(facts) !== undefined,
      attemptsOf: (entry) => {
        const isAlone = this.#caseOf(entry).exclusiveWhen?.(facts) ?? isExclusive(entry.testCase)
        return this.#attemptsOf(entry.testCase, facts).map((attempt) => ({ ...attempt, isExclusive: isAlone }))
      },
      caveatOf: (entry) => {
        const { caveat } = this.#caseOf(entry)
        return typeof caveat === 'function' ? caveat(facts) : caveat
      },
    }
  }

  play(entry: Entry, stage: Stage): Promise<Observation> {
    return this.#caseOf(entry).scenario(stage)
  }

  #owns(entry: Entry): entry is Entry<Facts, Stage> {
    return kindOf(entry.rule) === this.name
  }

  #caseOf(entry: Entry): CaseFor<Facts, Stage> {
    if (this.#owns(entry)) return entry.testCase
    throw new Error(`${entry.rule.id} is not a rule of the kind ${this.name}.`)
  }

  #whyNot(entry: Entry, facts: Facts): string | undefined {
    if (!this.#owns(entry)) return `Applies to a target of the kind ${kindOf(entry.rule)}.`
    for (const need of [...(entry.rule.needs ?? []), ...(entry.testCase.needs ?? [])]) {
      const reason = need(facts)
      if (reason) return reason
    }
    return entry.testCase.unlessAllowed?.(facts)
  }

  #attemptsOf(testCase: Case, facts: Facts): Attempt[] {
    const { fault, twin, sharingTwin = [], variants = {} } = testCase
    const waysOf = (sent: Fault): Attempt[] =>
      this.#habits.waysOf?.(sent, testCase, facts) ?? [{ fault: sent, frontChannel: false }]
    return [
      ...waysOf(fault).map((attempt) => ({ ...attempt, twin })),
      ...Object.entries(variants).flatMap(([name, variant]) =>
        waysOf(variant).map((attempt) => ({
          ...attempt,
          twin: sharingTwin.includes(name) ? twin : undefined,
          label: attempt.label ? `${attempt.label}, ${name}` : capitalised(name),
        })),
      ),
    ]
  }
}
