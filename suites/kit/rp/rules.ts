import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { CaseFor, NeedOf, OptionsFor, RuleFor } from '../rule.ts'
import { RuleKind } from '../rule-kind.ts'
import { onEachChannel } from './channels.ts'
import { checkedLogin, logsIn, type SessionCheck } from './scenarios/login.ts'
import type { RpFacts, Stage } from './stage.ts'
import { traitsOf } from './traits.ts'

export type RpRule = RuleFor<RpFacts, Stage>
export type Case = CaseFor<RpFacts, Stage>
export type Need = NeedOf<RpFacts>

export interface CaseOptions extends OptionsFor<RpFacts, Stage> {
  /** A further duty of an RP that accepts the login. Return what it did wrong, or nothing. */
  check?: SessionCheck
}

/** The rules for whatever signs users in: a web app or a library. */
export const rpRules = new RuleKind<RpFacts, Stage>('rp', { waysOf: onEachChannel, traitsOf })

export const defineRule = (rule: RpRule): RpRule => rule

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
