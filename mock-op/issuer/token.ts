import { hashOf } from '../credentials/disclosures.ts'
import type { Claims, Params } from '../messages/messages.ts'
import { clientOf } from './attestation.ts'
import { readForm } from './authorization.ts'
import { type Call, type Endpoint, refuseUnless } from './call.ts'
import { dpopKeyOf } from './dpop.ts'
import type { Issuance } from './issuance.ts'
import { PRE_AUTHORIZED } from './messages.ts'
import { CONFIGURATION_ID } from './metadata.ts'
import { send } from './outgoing.ts'

export const CREDENTIAL_IDENTIFIER = 'identity-of-this-user'

function checkPreAuthorized({ secrets, txCode }: Issuance, params: Params): void {
  refuseUnless(params.grant_type === PRE_AUTHORIZED, 'invalid_grant', 'The offer has only the pre-authorized grant')
  const isOffered = params['pre-authorized_code'] === secrets.preAuthorizedCode
  refuseUnless(isOffered, 'invalid_grant', 'The pre-authorized_code is not that of the offer')
  if (!txCode) return
  refuseUnless(params.tx_code, 'invalid_request', 'The tx_code is absent')
  refuseUnless(params.tx_code === txCode, 'invalid_grant', 'The tx_code is wrong')
}

function checkCode({ secrets, authorized }: Issuance, params: Params): void {
  const isIssued = params.grant_type === 'authorization_code' && params.code === secrets.code
  refuseUnless(authorized && isIssued, 'invalid_grant', 'No such authorization code was issued')
  const { code_challenge: challenge, code_challenge_method: method, redirect_uri: redirectUri } = authorized
  const { code_verifier: verifier = '' } = params
  const isProven = !challenge || challenge === (method === 'S256' ? hashOf(verifier) : verifier)
  refuseUnless(isProven, 'invalid_grant', 'The code_verifier does not fit the code_challenge')
  refuseUnless(params.redirect_uri === redirectUri, 'invalid_grant', 'The redirect_uri is not that of the request')
}

export const validGrantResponse = ({ secrets, token }: Issuance): Claims => ({
  access_token: secrets.accessToken,
  token_type: token?.dpopKey ? 'DPoP' : 'Bearer',
  expires_in: 600,
  authorization_details: token?.hasIdentifiers
    ? [
        {
          type: 'openid_credential',
          credential_configuration_id: CONFIGURATION_ID,
          credential_identifiers: [CREDENTIAL_IDENTIFIER],
        },
      ]
    : undefined,
})

export const token: Endpoint = async (call) => {
  const { issuance } = call
  const { settings, habits, authorized } = issuance
  const params = await readForm(call)
  const clientId = await clientOf(call, params)
  const dpopKey = await dpopKeyOf(call)
  refuseUnless(!issuance.token, 'invalid_grant', 'The code has been used')
  if (settings.grant === 'pre-authorized') checkPreAuthorized(issuance, params)
  else checkCode(issuance, params)
  issuance.expect('dpop', dpopKey, 'The token request has no DPoP proof.')
  const isSameKey = (authorized?.dpop_jkt ?? dpopKey) === dpopKey
  issuance.expect('dpop', isSameKey, 'The token request has another DPoP key than the authorization request.')
  habits.asksByDetails ||= params.authorization_details !== undefined
  const hasIdentifiers = Boolean(settings.namesIdentifiers || habits.asksByDetails)
  issuance.token = { clientId: clientId ?? authorized?.client_id, dpopKey, hasIdentifiers }
  call.ctx.body = await send(call, 'grantResponse', validGrantResponse(issuance))
}

/** For the endpoints that need the access token. */
export async function checkAccess(call: Call): Promise<void> {
  const { ctx, issuance, event } = call
  const { token: issued, secrets } = issuance
  const [scheme = '', given] = ctx.get('authorization').split(/ +/)
  if (!issued || given !== secrets.accessToken) ctx.set('www-authenticate', 'Bearer error="invalid_token"')
  refuseUnless(issued && given === secrets.accessToken, 'invalid_token', 'The access token is absent or wrong', 401)
  if (!issued.dpopKey) return
  const isProven = (await dpopKeyOf(call, given)) === issued.dpopKey && scheme.toLowerCase() === 'dpop'
  const problem = `The request to the ${event.endpoint} endpoint lacks the DPoP scheme, or a proof by the key of the token.`
  issuance.expect('dpop', isProven, problem)
}
