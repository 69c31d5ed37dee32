import { STATE } from '../../../base/testing/paths.ts'
import { openAuthority } from '../../credentials/authority.ts'
import { newEvent } from '../../state/events.ts'
import { Login } from '../../state/login.ts'
import { personaFor } from '../../state/personas.ts'
import { StateFolder } from '../../state/state-folder.ts'
import { KeyRing } from '../../tokens/keys.ts'
import { readRequest } from '../request.ts'
import { ResponseMaker } from '../response.ts'

const ISSUER = 'https://issuer.example.com'
export const persona = personaFor(1, 'holder')

const state = new StateFolder(STATE)
export const authority = await openAuthority(state, ISSUER)

export const REQUEST = {
  client_id: 'x509_san_dns:verifier.example.com',
  response_uri: 'https://verifier.example.com/responses',
  response_type: 'vp_token',
  response_mode: 'direct_post',
  nonce: 'a-nonce',
}

export const PID = {
  id: 'pid',
  format: 'dc+sd-jwt',
  meta: { vct_values: ['urn:eudi:pid:1'] },
  claims: [{ path: ['family_name'] }, { path: ['address', 'locality'] }, { path: ['nationalities', null] }],
}

/** The wallet's response to a request, made without a server. */
export async function respondTo(params, { fault = {}, origin } = {}) {
  const request = await readRequest({ params: { ...REQUEST, ...params }, origin })
  const login = new Login(persona, persona, fault)
  const holding = { issuer: ISSUER, authority, holder: await new KeyRing(state).fresh('ES256'), habits: {}, claims: {} }
  return new ResponseMaker(login, request, holding, newEvent('presentation', 'POST', REQUEST.response_uri)).make()
}
