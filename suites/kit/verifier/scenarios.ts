import type { WalletRequest } from '../../../mock-op/wallet/messages.ts'
import { randomValue } from '../defects/edits.ts'
import { accepted, flawed, type Observation, type Outcome, rejected, unknown } from '../outcome.ts'
import { accepts, type Case, type CaseOptions, complete } from './rules.ts'
import type { VerifierStage } from './stage.ts'

/** Each is what is wrong, or something falsy. */
export type Problems = (string | false | undefined)[]

export function verdictOn(problems: Problems, otherwise: string): Outcome {
  const found = problems.filter(Boolean)
  return found.length > 0 ? flawed(found.join(' ')) : accepted(otherwise)
}

/** A case that only reads the verifier's requests: its own two, so that what must be new each time can be compared. */
export const reads = (
  description: string,
  problemsOf: (request: WalletRequest, earlier: WalletRequest) => Problems,
  options: CaseOptions = {},
): Case =>
  accepts(
    description,
    {},
    {
      ...options,
      async scenario(stage) {
        const [earlier, { request }] = [await stage.open({}), await stage.open(stage.fault)]
        return verdictOn(problemsOf(request, earlier.request), 'Its request is as it should be.')
      },
    },
  )

/** The other request stays open, so its nonce is one that the verifier is waiting for. */
export async function withOtherNonce(stage: VerifierStage): Promise<Outcome> {
  const other = await stage.open({})
  const own = await stage.open(stage.fault)
  const { nonce } = other.request.params
  own.notes.nonce = nonce === own.request.params.nonce ? randomValue() : String(nonce)
  return complete(own, { mayStayOpen: true })
}

/** `unread` is what it means when the verifier takes the credential without a look at the list. */
export const withStatusList =
  (unread: (outcome: Outcome) => Observation, read = (outcome: Outcome, _stage: VerifierStage): Outcome => outcome) =>
  async (stage: VerifierStage): Promise<Observation> => {
    const transaction = await stage.open(stage.fault)
    const outcome = await complete(transaction)
    // A twin has no hook on the list, and only shows that a status claim is taken.
    if (!stage.fault.statusList || outcome.observed === 'none') return outcome
    if (transaction.hasReadStatusList()) return read(outcome, stage)
    return outcome.observed === 'accepted'
      ? unread(outcome)
      : unknown(`It refused the credential without fetching its status list. ${outcome.detail}`)
  }

/** SD-JWT VC 3.4 leaves it to policy what follows from a status. */
export const byPolicy = (outcome: Outcome, { facts }: VerifierStage): Outcome =>
  outcome.observed === 'accepted' && !facts.refusesRevoked
    ? rejected(
        'It fetched the list, and took the revoked credential, which its policy may allow. With "refusesRevoked: true" that is a finding.',
      )
    : outcome
