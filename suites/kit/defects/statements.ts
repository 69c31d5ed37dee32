import { membersOf } from '../../../base/members.ts'
import type { Claims, Fault, JwtDraft, LoginContext } from '../../../mock-op/messages/messages.ts'
import type { KeyPair } from '../../../mock-op/tokens/keys.ts'
import { signedByPair } from '../../../mock-op/tokens/signers.ts'
import { accepts, type Case, type CaseOptions, refuses } from '../rp/rules.ts'
import { logsInThroughChain, staysAway } from '../rp/scenarios/federation.ts'
import type { Twin } from '../rule.ts'
import { all, claim, type Edit, edit } from './edits.ts'

type Edits = Edit<JwtDraft>[]

export const ownStatement = (...edits: Edits): Fault => ({ opConfiguration: all(...edits) })

export const bySuperior = (...edits: Edits): Fault => ({ opStatement: all(...edits) })

/** The OP is under an intermediate, and this is the anchor's statement about that. */
export const aboveIntermediate = (...edits: Edits): Fault => ({
  intermediateStatement: all(...edits),
  settings: { superiors: ['intermediate'] },
})

/** Sets a member of the OP's metadata. */
export const opMetadata = (name: string, value: unknown): Edit<JwtDraft> =>
  claim('metadata', (_, { metadata }) => ({
    openid_provider: { ...membersOf(membersOf(metadata).openid_provider), [name]: value },
  }))

export const policy = (parameters: (context: LoginContext) => Claims): Edit<JwtDraft> =>
  claim('metadata_policy', (context) => ({ openid_provider: parameters(context) }))

export const unknownOperator = policy(() => ({ service_documentation: { audited_by: 'north' } }))

export const strangeKey = ({ keys }: LoginContext): Promise<KeyPair> => keys.get('RS256', 'rogue')

export const signedByStrangeKey: Edit<JwtDraft> = edit(['signature', 'header.kid'], async (draft, context) =>
  signedByPair(draft, await strangeKey(context), 'a key that nobody vouches for'),
)

export const listsStrangeKey = claim('jwks', async (context) => ({ keys: [(await strangeKey(context)).jwk] }))

/** An RP may refuse every OP but the one that it knows. */
const soundChain: Twin = { change: 'a chain that it has not seen before', fault: bySuperior() }

/** For a refusal that a case of federation/valid, or a policy or constraint that holds, would get too. */
export const harmless = (change: string, fault: Fault): Twin => ({ change, fault, mayBeRefused: true })

const inBranch: CaseOptions = { exclusiveWhen: ({ takesIssuer }) => !takesIssuer }

export const soundOp = (description: string, fault: Fault, options?: CaseOptions): Case =>
  accepts(description, fault, { ...inBranch, scenario: logsInThroughChain(), ...options })

export const untrustedOp = (description: string, fault: Fault, options?: CaseOptions): Case =>
  refuses(description, fault, { ...inBranch, scenario: staysAway, twin: soundChain, ...options })
