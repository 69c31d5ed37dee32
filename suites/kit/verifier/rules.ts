import type { Fault } from '../../../mock-op/messages/messages.ts'
import { turnsWalletsAway } from '../impact/presentations.ts'
import type { Outcome } from '../outcome.ts'
import type { CaseFor, NeedOf, OptionsFor, RuleFor } from '../rule.ts'
import { type Attempt, RuleKind } from '../rule-kind.ts'
import type { Reading, Transaction, VerifierFacts, VerifierStage } from './stage.ts'

type VerifierRule = RuleFor<VerifierFacts, VerifierStage>
export type Case = CaseFor<VerifierFacts, VerifierStage>
export type CaseOptions = OptionsFor<VerifierFacts, VerifierStage>
export type Need = NeedOf<VerifierFacts>

/** A loop over credentials may end early, or keep only its last result. So the defect goes into each end in turn. */
function waysOf(fault: Fault, _testCase: unknown, { request }: VerifierFacts): Attempt[] {
  const format = fault.mdoc ? 'mso_mdoc' : (fault.sdJwt ?? fault.keyBinding) && 'dc+sd-jwt'
  const [first, another] = request.choices.filter((choice) => choice.format === format)
  const inLast = { fault, frontChannel: false }
  // The needs of a case speak of the last.
  if (!another || !first?.needsBinding || first.claims.length === 0) return [inLast]
  return [inLast, { ...inLast, fault: { ...fault, settings: { faultsFirst: true } }, label: 'In the first credential' }]
}

/** The rules for a verifier, which takes presentations from a wallet. */
export const verifierRules = new RuleKind<VerifierFacts, VerifierStage>('verifier', { waysOf })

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
