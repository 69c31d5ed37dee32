import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { Rate } from '../impact/rating.ts'
import type { CaseFor, OptionsFor, RuleFor } from '../rule.ts'
import { RuleKind } from '../rule-kind.ts'
import { byWhatItHolds } from './scenarios.ts'
import type { WalletFacts, WalletStage } from './stage.ts'

type WalletRule = RuleFor<WalletFacts, WalletStage>
type Case = CaseFor<WalletFacts, WalletStage>
export type CaseOptions = OptionsFor<WalletFacts, WalletStage>

/** The rules for a wallet that receives credentials. */
export const walletRules = new RuleKind<WalletFacts, WalletStage>('wallet')

const getsNoCredential: Rate = () => ({
  impact: 'interop',
  usableBy: 'Nobody can use it. Users get no credential from an issuer that keeps to the spec in this.',
})

export const defineRule = (rule: WalletRule): WalletRule => ({
  ...rule,
  kind: walletRules.name,
  ratings: { whenValid: getsNoCredential, ...rule.ratings },
})

function caseExpecting(expected: Case['expected']) {
  return (description: string, fault: Fault, options: CaseOptions = {}): Case => ({
    expected,
    description,
    fault,
    scenario: byWhatItHolds,
    ...options,
  })
}

/** A valid issuance, however unusual, after which the wallet should hold the credential. */
export const accepts = caseExpecting('accepted')

/** An issuance with one defect. */
export const refuses = caseExpecting('rejected')
