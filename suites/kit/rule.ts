import type { Channel, Fault } from '../../mock-op/messages/messages.ts'
import { checkedLogin, logsIn, type SessionCheck } from './scenarios/login.ts'
import type { RpFacts, Scenario } from './stage.ts'

export type Level = 'must' | 'should' | 'may'

export interface Spec {
  label: string
  url: string
}

/** Returns what would make a case apply, or nothing when it does. */
export type Need = (rp: RpFacts) => string | undefined

/** Levels that replace the plain one in some circumstances. */
interface Raised {
  /** Checked TLS to the token endpoint cannot stand in for the signature, or may not. */
  unexcused?: Level
  publicClient?: Level
  fapi2?: Level
}

/** @internal What a case changes beside its defect, with no defect. An RP that refuses this too has shown nothing. */
export interface Twin {
  /** Completes "a message with". */
  change: string
  fault: Fault
  /** The specs let an RP refuse it. The case is then skipped, and not inconclusive. */
  mayBeRefused?: boolean
  /** How to get it accepted. */
  advice?: string
}

export interface CaseOptions {
  /** In place of the rule's level. */
  level?: Level
  /** A further duty of an RP that accepts the login. Return what it did wrong, or nothing. */
  check?: SessionCheck
  /** @internal */
  raised?: Raised
  /** @internal */
  needs?: Need[]
  /** @internal The steps, where they are more than one login. */
  scenario?: Scenario
  /** @internal It changes what all logins share, so nothing else may run meanwhile. */
  exclusive?: boolean
  /** @internal The ID token to change when there are two. By default each is tried. */
  channel?: Channel
  /** @internal */
  twin?: Twin
  /** @internal The same defect with other side changes or none, by what sets each apart. The worst outcome counts. */
  variants?: Record<string, Fault>
  /** @internal What a pass leaves unproven for this RP. */
  caveat?: (rp: RpFacts) => string | undefined
}

export interface Case extends Omit<CaseOptions, 'check'> {
  expected: 'accepted' | 'rejected'
  description: string
  /** The first hook is the stimulus. Any others keep the rest of the login in step with it. */
  fault: Fault
  /** @internal */
  scenario: Scenario
}

export interface Rule {
  /** `suite/rule`. Each case's ID is this, a slash and its name. */
  id: string
  title: string
  level: Level
  spec: Spec
  /** What goes wrong when an RP breaks the rule. */
  risk: string
  fix: string
  cases: Record<string, Case>
  /** @internal */
  raised?: Raised
  /** @internal */
  needs?: Need[]
  /** @internal Only this profile has the rule. */
  profile?: 'fapi2'
  /** @internal It is about an API. Its cases are one call each, and have no scenario of their own. */
  forApi?: boolean
  /** @internal Only an RP that keeps this rule is excused from checking the signature of a back-channel token. */
  excusesSignature?: boolean
  /** @internal Background that a finding should come with. */
  note?: string
}

export const defineRule = (rule: Rule): Rule => rule

function caseExpecting(expected: Case['expected']) {
  return (description: string, fault: Fault = {}, { check, ...options }: CaseOptions = {}): Case => ({
    expected,
    description,
    fault,
    scenario: check ? checkedLogin(check) : logsIn,
    ...options,
  })
}

/** A valid login, however unusual, which the RP should complete. */
export const accepts = caseExpecting('accepted')

/** A login with one defect, which should leave the user signed out. */
export const refuses = caseExpecting('rejected')
