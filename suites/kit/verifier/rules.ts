import type { Fault } from '../../../mock-op/messages/messages.ts'
import { turnsWalletsAway } from '../impact/presentations.ts'
import type { Outcome } from '../outcome.ts'
import type { CaseFor, NeedOf, OptionsFor, RuleFor } from '../rule.ts'
import { RuleKind } from '../rule-kind.ts'
import type { Reading, Transaction, VerifierFacts, VerifierStage } from './stage.ts'

type VerifierRule = RuleFor<VerifierFacts, VerifierStage>
export type Case = CaseFor<VerifierFacts, VerifierStage>
export type CaseOptions = OptionsFor<VerifierFacts, VerifierStage>
export type Need = NeedOf<VerifierFacts>

/** The rules for a verifier, which takes presentations from a wallet. */
export const verifierRules = new RuleKind<VerifierFacts, VerifierStage>('verifier')

export const defineRule = (rule: VerifierRule): VerifierRule => ({
  ...rule,
  kind: verifierRules.name,
  ratings: { whenValid: turnsWalletsAway, ...rule.ratings },
})

/** Does what a wallet does with a request, and reads what came of it. */
export async function complete(transaction: Transaction, reading?: Reading): Promise<Outcome> {
  await transaction.respond()
  await transaction.comeBack()
  return transaction.outcome(reading)
}

export const presents =
  (reading?: Reading) =>
  async (stage: VerifierStage): Promise<Outcome> =>
    complete(await stage.open(stage.fault), reading)

function caseExpecting(expected: Case['expected']) {
  return (description: string, fault: Fault, options: CaseOptions = {}): Case => ({
    expected,
    description,
    fault,
    scenario: presents(),
    ...options,
  })
}

/** A valid presentation, however unusual. */
export const accepts = caseExpecting('accepted')

/** A presentation with one defect. */
export const refuses = caseExpecting('rejected')
