import type { LoginContext } from '../../../mock-op/messages/messages.ts'
import type { CaseOptions } from '../rp/rules.ts'
import { claim, idToken, OTHER_CLIENT } from './edits.ts'

/** An API meets these cases too. */
export const self = ({ client, policy }: LoginContext): string => policy.api?.audience ?? client.client_id
export const azpSelf = claim('azp', self)
export const withSelf = (other: (context: LoginContext) => string) =>
  claim('aud', (context) => [self(context), other(context)])

export const trusted = ({ policy: { trustedAudiences } }: LoginContext): string =>
  (Array.isArray(trustedAudiences) && trustedAudiences[0]) || OTHER_CLIENT

export const inArray = claim('aud', (context) => [self(context)])
export const asArrayWithAzp: CaseOptions = {
  twin: { change: 'an array for aud, and an azp', fault: idToken(inArray, azpSelf) },
}
