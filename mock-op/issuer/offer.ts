import type { Claims } from '../messages/messages.ts'
import type { Endpoint, Occasion } from './call.ts'
import type { Issuance } from './issuance.ts'
import { PRE_AUTHORIZED } from './messages.ts'
import { CONFIGURATION_ID } from './metadata.ts'
import { send } from './outgoing.ts'

export function validOffer(issuance: Issuance): Claims {
  const { issuer, secrets, settings } = issuance
  const server = { authorization_server: settings.hasTwoServers ? issuance.alias('second') : undefined }
  const preAuthorized = {
    'pre-authorized_code': secrets.preAuthorizedCode,
    tx_code: settings.asksTxCode ? {} : undefined,
  }
  return {
    credential_issuer: issuer,
    credential_configuration_ids: [CONFIGURATION_ID],
    grants:
      settings.grant === 'pre-authorized'
        ? { [PRE_AUTHORIZED]: { ...preAuthorized, ...server } }
        : { authorization_code: { issuer_state: secrets.issuerState, ...server } },
  }
}

const offerFor = (occasion: Occasion): Promise<Claims> =>
  send(occasion, 'credentialOffer', validOffer(occasion.issuance))

/** The link that a wallet is opened with. */
export async function offerLink(occasion: Occasion): Promise<string> {
  const { issuer, settings } = occasion.issuance
  const query = settings.isByReference
    ? `credential_offer_uri=${encodeURIComponent(`${issuer}/offer`)}`
    : `credential_offer=${encodeURIComponent(JSON.stringify(await offerFor(occasion)))}`
  return `openid-credential-offer://?${query}`
}

export const referencedOffer: Endpoint = async (call) => {
  call.ctx.body = await offerFor(call)
}
