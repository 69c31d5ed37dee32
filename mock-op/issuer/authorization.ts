import { decodeJwt } from 'jose'
import { asParams, readBody } from '../http/request-body.ts'
import type { Claims, Params } from '../messages/messages.ts'
import { clientOf } from './attestation.ts'
import { type Call, type Endpoint, refuseUnless, shown } from './call.ts'
import { dpopKeyOf } from './dpop.ts'
import { type Issuance, unguessable } from './issuance.ts'
import { SCOPE } from './metadata.ts'
import { send } from './outgoing.ts'

export const readForm = async ({ ctx }: Call): Promise<Params> =>
  Object.fromEntries(new URLSearchParams(await readBody(ctx.req)))

/** The mock has no key of the wallet's, so a request object is read and not verified. */
const unwrapped = (params: Params): Params =>
  params.request ? { ...params, ...asParams(decodeJwt(params.request)) } : params

export const pushedRequest: Endpoint = async (call) => {
  const params = unwrapped(await readForm(call))
  const clientId = await clientOf(call, params)
  const dpopKey = await dpopKeyOf(call)
  const requestUri = `urn:ietf:params:oauth:request_uri:${unguessable()}`
  call.issuance.pushed.set(requestUri, { ...params, client_id: clientId, dpop_jkt: dpopKey ?? params.dpop_jkt })
  call.ctx.status = 201
  call.ctx.body = { request_uri: requestUri, expires_in: 60 }
}

function inspect(issuance: Issuance, request: Params): void {
  const { issuer_state, code_challenge, code_challenge_method, scope, state, authorization_details } = request
  const isOwnState = issuer_state === issuance.secrets.issuerState
  issuance.expect('issuer-state', isOwnState, `The issuer_state of the request is ${shown(issuer_state)}.`)
  issuance.expect('pkce', code_challenge, 'The request has no code_challenge.')
  issuance.expect(
    'pkce',
    code_challenge_method === 'S256',
    `The code_challenge_method is ${shown(code_challenge_method)}.`,
  )
  issuance.expect('scope', scope?.split(' ').includes(SCOPE), `The scope is ${shown(scope)}, and lacks ${SCOPE}.`)
  issuance.habits.sendsState = state !== undefined
  issuance.habits.asksByDetails = authorization_details !== undefined
}

export const validCodeResponse = ({ secrets }: Issuance, server: string, state?: string): Claims => ({
  code: secrets.code,
  state,
  iss: server,
})

/** The user says yes at once, with no page and no cookie. */
export const authorization: Endpoint = async (call) => {
  const { ctx, issuance, base, event } = call
  const query = asParams(ctx.query)
  const request = query.request_uri ? issuance.pushed.get(query.request_uri) : unwrapped(query)
  refuseUnless(request, 'invalid_request_uri', 'No request was pushed under this request_uri')
  issuance.expect('par', query.request_uri, 'The authorization request was not pushed.')
  const redirect = URL.parse(request.redirect_uri ?? '')
  refuseUnless(redirect, 'invalid_request', 'The redirect_uri is absent, or is no URL')
  refuseUnless(request.response_type === 'code', 'unsupported_response_type', 'The response_type must be code')
  refuseUnless(request.client_id, 'invalid_request', 'The client_id is absent')
  event.params = request
  issuance.authorized = request
  inspect(issuance, request)
  const response = await send(call, 'codeResponse', validCodeResponse(issuance, base, request.state))
  for (const [name, value = ''] of Object.entries(asParams(response))) redirect.searchParams.append(name, value)
  ctx.status = 303
  ctx.set('location', redirect.href)
}
