import { type ClientMetadata, idTokenAlg, isMac, usesKeyPair } from '../../mock-op/messages/client.ts'
import type { SharedMessages } from '../../mock-op/messages/messages.ts'
import type { NeedOf } from './rule.ts'

/** What is known of any target that takes the OP's tokens. */
export interface CommonFacts {
  client: ClientMetadata
  fetches: Record<keyof SharedMessages, 'never' | 'once' | 'every-login'>
  /** The harness started it, and so can empty its caches. */
  restartable: boolean
}

/** `otherwise` says what would make the case apply. */
export const needOf =
  <Facts>(holds: (facts: Facts) => unknown, otherwise: string): NeedOf<Facts> =>
  (facts) =>
    holds(facts) ? undefined : otherwise

type CommonNeed = NeedOf<CommonFacts>

const commonNeeds = new WeakSet<NeedOf<never>>()

function common(need: CommonNeed): CommonNeed {
  commonNeeds.add(need)
  return need
}

/** A case with only such needs can be lent to another kind of target. */
export const isCommon = (need: NeedOf<never>): need is CommonNeed => commonNeeds.has(need)

const need = (holds: (facts: CommonFacts) => unknown, otherwise: string): CommonNeed => common(needOf(holds, otherwise))

export const signingAlg = (holds: (alg: string) => boolean, kind: string): CommonNeed =>
  need(({ client }) => holds(idTokenAlg(client)), `Applies when id_token_signed_response_alg is ${kind}.`)

export const signed = signingAlg((alg) => alg !== 'none', 'not none')
export const keyPair = signingAlg(usesKeyPair, 'an algorithm with a public key, such as RS256')
export const mac = signingAlg(isMac, 'HS256, HS384 or HS512')

export const secret = need(({ client }) => client.client_secret, 'Applies to a client with a secret.')

export const registers = (name: keyof ClientMetadata): CommonNeed =>
  need(({ client }) => client[name], `Applies when the client registers ${name}.`)

export const encryption = registers('id_token_encrypted_response_alg')

export const rsaEncryption = need(
  ({ client }) => client.id_token_encrypted_response_alg?.startsWith('RSA'),
  'Applies when id_token_encrypted_response_alg is one with an RSA key.',
)

const DOCUMENTS = { discovery: 'the discovery document', jwks: 'the JWKS' }

/** An RP that stayed up may have the document from an earlier run, so only one that we started can show it never asks. */
export const mayRead = (document: keyof SharedMessages): CommonNeed =>
  need(
    ({ fetches, restartable }) => !restartable || fetches[document] !== 'never',
    `Applies when the RP fetches ${DOCUMENTS[document]}.`,
  )

/** A changed document must reach the RP, and must not stay in its cache afterwards. */
export const readsAfresh = (document: keyof SharedMessages): CommonNeed =>
  common((facts) =>
    facts.restartable || facts.fetches[document] === 'every-login'
      ? mayRead(document)(facts)
      : `Applies when the config has "start", so that the harness can empty the RP's cache of ${DOCUMENTS[document]}.`,
  )

export const restart = need(({ restartable }) => restartable, 'Applies when the config has "start".')
