import { authorityId } from '../../mock-op/federation/entities.ts'
import { NO_DISCOVERY } from '../../mock-op/federation/leaf.ts'
import { NO_RP_CONFIGURATION } from '../../mock-op/federation/member.ts'
import type { MessageName } from '../../mock-op/messages/messages.ts'
import { type Connection, connectionProblem } from './connection-problems.ts'

/** For a valid login that brought no authorization response: the step of the federation at which it stopped, and why. */
export function federationStep(connection: Connection): [string, string] | undefined {
  const { issuer, sharedEvents } = connection
  const errorWith = (text: string): string | undefined => sharedEvents.find(({ error }) => error?.includes(text))?.error
  const wasRead = (message: MessageName): boolean =>
    sharedEvents.some(({ sent }) => sent.some(({ name }) => name === message))
  const anchor = `Its trust anchor must be ${authorityId(issuer, 'anchor')}, with the keys in trust-anchor.jwks.json of the state folder. A started app gets them as OIDC_TRUST_ANCHOR and OIDC_TRUST_ANCHOR_JWKS_FILE.`
  const unusable = errorWith(NO_RP_CONFIGURATION)?.replace(/^\w+: /, '')
  if (unusable)
    return [
      'the registration',
      `${unusable}.\n"client.client_id" must be the RP's entity ID, and it must serve its configuration there.`,
    ]
  const refused = sharedEvents.find(({ endpoint, error }) => endpoint === 'explicit-registration' && error)
  if (refused) return ['the registration', `the OP refused the RP's entity configuration with ${refused.error}.`]
  if (wasRead('registrationResponse'))
    return ['the registration', `the RP got a valid answer, and sent no authorization request.\n${anchor}`]
  if (wasRead('opConfiguration')) {
    const seen = wasRead('opStatement')
      ? 'the RP read the whole chain, and went no further. It may have other keys for the anchor, or want another kind of registration than "federation" names.'
      : "the RP read the OP's entity configuration, and never asked the anchor about it."
    return ['the trust chain', `${seen}\n${anchor}`]
  }
  if (errorWith(NO_DISCOVERY))
    return [
      'the trust chain',
      `the RP used plain discovery, and ${NO_DISCOVERY}.\nTurn on OpenID Federation in the RP, or remove "federation".`,
    ]
  return connectionProblem(connection)
    ? undefined
    : [
        'the trust chain',
        `the RP never asked for the OP's entity configuration.\nThe OP's entity ID is ${issuer}. ${anchor}`,
      ]
}
