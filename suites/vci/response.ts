import { vci } from '../kit/specs.ts'
import { setting, UNKNOWN_MEMBER } from '../kit/wallet/faults.ts'
import { batches } from '../kit/wallet/needs.ts'
import { accepts, defineRule } from '../kit/wallet/rules.ts'

const listed = (credentials: unknown): object[] => (Array.isArray(credentials) ? credentials : [])

/** All but the first, last first. With only one there is nothing to leave out. */
const fewerInReverse = (all: object[]): object[] => (all.length > 1 ? all.slice(1).reverse() : all)

export const response = defineRule({
  id: 'vci/response',
  title: 'Takes any valid credential response',
  finding: 'Refuses a valid credential response',
  level: 'must',
  spec: vci('8.3'),
  risk: 'The user gets no credential, or one that the wallet later signs for with the wrong key.',
  fix: 'Ignore unknown members. Take fewer credentials than you sent proofs, and find the key of each by its cnf.',
  note: 'The spec lets an issuer send fewer credentials, and gives them no order. That a wallet must then take them is a reading.',
  cases: {
    'extra-members': accepts('the response has an unknown member', { credentialResponse: setting(UNKNOWN_MEMBER) }),
    'batch-reordered': accepts(
      'the response has one credential fewer than the request had proofs, in reverse order',
      { credentialResponse: setting((_, { credentials }) => ({ credentials: fewerInReverse(listed(credentials)) })) },
      {
        needs: [batches],
        caveat: 'Only a presentation would show that the wallet paired each credential with its key.',
      },
    ),
  },
})
