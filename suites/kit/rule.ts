import { type Channel, type Fault, hooksOf, isShared } from '../../mock-op/messages/messages.ts'
import type { Impact, Rate } from './impact/rating.ts'
import type { Observation } from './outcome.ts'

export type Level = 'must' | 'should' | 'may'

/** A profile, or a way of setting a target up, that brings rules of its own. */
export type Extra = 'fapi1' | 'fapi2' | 'haip' | 'secondProvider' | 'federation' | 'ciba'

export interface Spec {
  label: string
  url: string
}

/** Returns what would make a case apply, or nothing when it does. */
export type NeedOf<Facts> = (facts: Facts) => string | undefined

/** `otherwise` is for the refusals that have none of their own, and `whenValid` for the valid cases, which are `interop`. */
type Ratings = Partial<Record<string, Rate>> & { otherwise?: Rate; whenValid?: Rate }

/** Levels that replace the plain one in some circumstances. */
interface Raised {
  /** Checked TLS to the token endpoint cannot stand in for the signature, or may not. */
  unexcused?: Level
  publicClient?: Level
  stateAlone?: Level
  objectOnly?: Level
  issuerPath?: Level
  fapi1?: Level
  fapi2?: Level
  haip?: Level
}

/** What a case changes beside its defect, with no defect. A target that refuses this too has shown nothing. */
export interface Twin {
  /** Completes "a message with". */
  change: string
  fault: Fault
  /** The specs let a target refuse it. The case is then skipped, and not inconclusive. */
  mayBeRefused?: boolean
  /** How to get it accepted. */
  advice?: string
}

/** The ways to show that it was the defect that the target refused. */
export interface Unmasking {
  /** @internal */
  twin?: Twin
  /** @internal The same defect with other side changes or none, by what sets each apart. The worst outcome counts. */
  variants?: Record<string, Fault>
  /** @internal The variants that have the twin's side changes too. */
  sharingTwin?: string[]
}

export interface OptionsFor<Facts, Stage> extends Unmasking {
  /** In place of the rule's level. */
  level?: Level
  /** @internal In place of the rule's. */
  spec?: Spec
  /** @internal */
  raised?: Raised
  /** @internal */
  needs?: NeedOf<Facts>[]
  /** @internal A need that is unmet where the specs allow what the case would report. */
  unlessAllowed?: NeedOf<Facts>
  /** @internal The steps, where they are more than one login or call. */
  scenario?: (stage: Stage) => Promise<Observation>
  /** @internal It changes what all logins share, so nothing else may run meanwhile. */
  exclusive?: boolean
  /** @internal The same, for some targets. */
  exclusiveWhen?: (facts: Facts) => boolean
  /** @internal The ID token to change when there are two. By default each is tried. */
  channel?: Channel
  /** @internal What a pass leaves unproven. */
  caveat?: string | ((facts: Facts) => string)
}

export interface CaseFor<Facts, Stage> extends OptionsFor<Facts, Stage> {
  expected: 'accepted' | 'rejected'
  description: string
  /** The first hook is the stimulus. Any others keep the rest of the login in step with it. */
  fault: Fault
  /** @internal */
  scenario: (stage: Stage) => Promise<Observation>
}

/** `Facts` is what calibration tells of a kind of target, and `Stage` is what a scenario can do with one. */
export interface RuleFor<Facts, Stage> {
  /** `suite/rule`. Each case's ID is this, a slash and its name. */
  id: string
  title: string
  level: Level
  spec: Spec
  /** What goes wrong when an RP breaks the rule. */
  risk: string
  fix: string
  /** What the target did, for a finding in any of its cases, such as "Accepts an unsigned ID token". */
  finding?: string
  /** By default high, and interop for a valid login that is refused. */
  impact?: Impact
  cases: Record<string, CaseFor<Facts, Stage>>
  /** @internal The impact of a finding, by the name of its case. */
  ratings?: Ratings
  /** @internal The name of its `RuleKind`. Without it the rule is for RPs, as the rules of users are. */
  kind?: string
  /** @internal */
  raised?: Raised
  /** @internal */
  needs?: NeedOf<Facts>[]
  /** @internal A run has the rule only with one of these. */
  onlyWith?: Extra[]
  /** @internal Only an RP that keeps this rule is excused from checking the signature of a back-channel token. */
  excusesSignature?: boolean
  /** @internal Background that a finding should come with. */
  note?: string
}

/** A rule of any kind. Only its own kind can call its needs and its scenarios. */
export type Rule = RuleFor<never, never>
export type Case = CaseFor<never, never>

export const isExclusive = (testCase: Case): boolean => testCase.exclusive ?? hooksOf(testCase.fault).some(isShared)
