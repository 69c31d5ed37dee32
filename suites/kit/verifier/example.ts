import { openAuthority } from '../../../mock-op/credentials/authority.ts'
import { type Claims, hooksOf, type MessageName } from '../../../mock-op/messages/messages.ts'
import { newEvent } from '../../../mock-op/state/events.ts'
import { Login } from '../../../mock-op/state/login.ts'
import { personaFor } from '../../../mock-op/state/personas.ts'
import type { KeyRing } from '../../../mock-op/tokens/keys.ts'
import { listFields, validList } from '../../../mock-op/wallet/issuer.ts'
import { readRequest } from '../../../mock-op/wallet/request.ts'
import { ResponseMaker } from '../../../mock-op/wallet/response.ts'
import type { Case } from '../rule.ts'

const ISSUER = 'https://issuer.example.com'
const RESPONSE_URI = 'https://verifier.example.com/responses'
const MDL = 'org.iso.18013.5.1'

const QUERY = {
  credentials: [
    {
      id: 'licence',
      format: 'mso_mdoc',
      meta: { doctype_value: `${MDL}.mDL` },
      claims: [{ path: [MDL, 'family_name'] }, { path: [MDL, 'birth_date'] }],
    },
    {
      id: 'identity',
      format: 'dc+sd-jwt',
      meta: { vct_values: ['urn:eudi:pid:1'] },
      claims: ['given_name', 'family_name', 'birthdate'].map((name) => ({ id: name, path: [name] })),
      claim_sets: [['given_name', 'family_name'], ['birthdate']],
    },
  ],
}

interface Shown {
  name: MessageName
  valid: Claims
  sent: Claims
  token?: string
}

/** What a verifier's case sends, in answer to a request for all that the wallet can give. */
export async function presentationExample({ fault }: Case, keys: KeyRing): Promise<Shown | undefined> {
  const authority = await openAuthority(keys.state, ISSUER)
  const context = { now: Math.floor(Date.now() / 1000), authority }
  if (fault.statusList) {
    const valid = validList(authority)
    return { name: 'statusList', valid: listFields(valid), sent: listFields(fault.statusList(valid, context)) }
  }
  if (fault.issuerMetadata)
    return {
      name: 'issuerMetadata',
      valid: { issuer: ISSUER },
      sent: fault.issuerMetadata({ issuer: ISSUER }, context),
    }
  const [name] = hooksOf(fault)
  const key = { ...(await keys.get('ES256', 'encryption')).jwk, use: 'enc', alg: 'ECDH-ES' }
  const params = {
    client_id: `redirect_uri:${RESPONSE_URI}`,
    response_type: 'vp_token id_token',
    response_mode: name === 'walletResponse' ? 'direct_post.jwt' : 'direct_post',
    nonce: 'the-nonce-of-the-request',
    state: 'the-state-of-the-request',
    dcql_query: QUERY,
    client_metadata: { jwks: { keys: [key] } },
  }
  const request = await readRequest({ params }, () => Promise.reject(new Error('an example fetches nothing')))
  const login = new Login(personaFor(0, 'user'), personaFor(0, 'stranger'), fault)
  login.notes.nonce = 'the-nonce-of-another-request'
  const holding = {
    issuer: ISSUER,
    authority,
    holder: await keys.fresh('ES256'),
    habits: {},
    claims: {},
    statusListUri: `${ISSUER}/status-lists/1`,
  }
  const event = newEvent('presentation', 'POST', RESPONSE_URI)
  const { vp_token, id_token } = await new ResponseMaker(login, request, holding, event).make()
  const message = event.sent.find((it) => it.hooked && it.name === name)
  const { identity, licence } = { identity: [], licence: [], ...Object(vp_token) }
  const tokens: Partial<Record<MessageName, unknown>> = {
    sdJwt: identity[0],
    keyBinding: identity[0],
    mdoc: licence[0],
    selfIssuedToken: id_token,
  }
  const token = message && tokens[message.name]
  return (
    message && {
      name: message.name,
      valid: message.valid,
      sent: message.sent,
      token: token ? String(token) : undefined,
    }
  )
}
