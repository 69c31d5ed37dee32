import { type Fault, hooksOf, isShared } from '../../../mock-op/messages/messages.ts'
import { betweenValid, type Outcome } from '../outcome.ts'
import type { CaseFor, NeedOf, OptionsFor, RuleFor } from '../rule.ts'
import { RuleKind } from '../rule-kind.ts'
import type { ApiFacts, ApiStage } from './stage.ts'

type ApiRule = RuleFor<ApiFacts, ApiStage>
export type Case = CaseFor<ApiFacts, ApiStage>
export type CaseOptions = OptionsFor<ApiFacts, ApiStage>
export type Need = NeedOf<ApiFacts>

/** The rules for an API that takes access tokens. */
export const apiRules = new RuleKind<ApiFacts, ApiStage>('api')

export const defineRule = (rule: ApiRule): ApiRule => ({ ...rule, kind: apiRules.name })

const callsOnce = (stage: ApiStage): Promise<Outcome> => stage.call(stage.fault)

async function callsAfterRestart(stage: ApiStage): Promise<Outcome> {
  await stage.restartUnder(stage.fault)
  return betweenValid((isFaulty) => stage.call(isFaulty ? stage.fault : {}))
}

function caseExpecting(expected: Case['expected']) {
  return (description: string, fault: Fault, options: CaseOptions = {}): Case => ({
    expected,
    description,
    fault,
    scenario: hooksOf(fault).some(isShared) ? callsAfterRestart : callsOnce,
    ...options,
  })
}

/** A valid call, however unusual, which the API should allow. */
export const accepts = caseExpecting('accepted')

/** A call with one defect. */
export const refuses = caseExpecting('rejected')
