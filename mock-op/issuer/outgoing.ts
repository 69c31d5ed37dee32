import type { Authority } from '../credentials/authority.ts'
import { certifiedFields, sdJwtFields, signedBy } from '../credentials/sd-jwt.ts'
import { sendThrough } from '../credentials/sending.ts'
import { memberFields } from '../messages/fields.ts'
import type { Claims } from '../messages/messages.ts'
import { nowInSeconds, type Occasion } from './call.ts'
import type { Issuance } from './issuance.ts'
import { type IssuanceContext, type IssuerHooks, type IssuerMessages, PRE_AUTHORIZED } from './messages.ts'

const SECRETS = ['code', 'access_token', 'pre-authorized_code', 'credential']

/** Enough of each code, token and credential to tell two apart. */
const abbreviated = (members: Claims): Claims =>
  JSON.parse(
    JSON.stringify(members, (name, value) =>
      SECRETS.includes(name) && typeof value === 'string' ? `${value.slice(0, 6)}…${value.slice(-6)}` : value,
    ),
  )

function offerFields({ grants, ...rest }: Claims): Claims {
  const ofGrants = Object.entries(grants ?? {}).flatMap(([type, members]) =>
    Object.entries(abbreviated(members)).map(([name, value]) => [
      `grants.${type === PRE_AUTHORIZED ? 'pre-authorized_code' : type}.${name}`,
      value,
    ]),
  )
  return { ...rest, ...Object.fromEntries(ofGrants) }
}

const FIELDS: { [Name in keyof IssuerMessages]: (message: IssuerMessages[Name]) => Claims } = {
  credentialOffer: offerFields,
  credentialMetadata: memberFields,
  signedCredentialMetadata: certifiedFields,
  serverMetadata: memberFields,
  codeResponse: abbreviated,
  grantResponse: abbreviated,
  credentialResponse: abbreviated,
  issuedCredential: sdJwtFields,
}

export const isIssuerMessage = (name: string): name is keyof IssuerMessages => Object.hasOwn(FIELDS, name)

const contextOf = (issuance: Issuance, { impostor }: Authority): IssuanceContext => ({
  now: nowInSeconds(),
  issuer: issuance.issuer,
  alias: (name) => issuance.alias(name),
  byImpostor: (draft) => signedBy(draft, impostor),
  strangerKey: impostor.publicKey.export({ format: 'jwk' }),
})

/** Every message of the issuer's leaves this way, with or without a fault. */
export function send<Name extends keyof IssuerMessages>(
  { issuance, event, authority }: Occasion,
  name: Name,
  valid: IssuerMessages[Name],
): Promise<IssuerMessages[Name]> {
  const hooks: IssuerHooks = issuance.fault
  return sendThrough(event, { name, valid, hook: hooks[name], fieldsOf: FIELDS[name] }, contextOf(issuance, authority))
}
