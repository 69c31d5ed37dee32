import type { ClientMetadata } from '../../../mock-op/messages/client.ts'
import { httpUrl } from '../../config/client-schema.ts'
import type { CommonConfig } from '../../config/keys.ts'
import { type Problem, problemWhen } from '../../files/schema-problems.ts'

/** Its keys are not known until its entity configuration is read. */
export const memberDefaults = ({ client_secret, jwks_uri }: ClientMetadata): Partial<ClientMetadata> => ({
  ...(!client_secret && { token_endpoint_auth_method: 'private_key_jwt' }),
  ...(!jwks_uri && { jwks: { keys: [] } }),
})

export function federationProblems(
  { federation, client, secondLogin }: { federation?: string; client: ClientMetadata; secondLogin?: unknown },
  { issuer, dynamicRegistration }: CommonConfig,
): Problem[] {
  if (!federation) return []
  return [
    ...problemWhen(
      !issuer?.startsWith('https:'),
      ['federation'],
      'An entity ID must have https, so "federation" needs an issuer such as https://localhost:9400.',
    ),
    ...problemWhen(
      !httpUrl.safeParse(client.client_id).success,
      ['client', 'client_id'],
      'With "federation", "client.client_id" must be the entity ID of the RP: the URL under which it serves /.well-known/openid-federation.',
    ),
    ...problemWhen(
      federation === 'automatic' && client.client_secret,
      ['client', 'client_secret'],
      'Automatic registration has no secret. Remove "client.client_secret".',
    ),
    ...problemWhen(
      dynamicRegistration || secondLogin,
      ['federation'],
      '"federation" goes with neither "dynamicRegistration" nor "secondLogin". Score those in a target of their own.',
    ),
  ]
}
