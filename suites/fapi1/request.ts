import { each, high, low } from '../kit/impact/rating.ts'
import { fapi1, need } from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { algFlaw, authenticated, authenticationFlaw, refusalFlaw } from '../kit/rp/scenarios/fapi-calls.ts'
import {
  inspected,
  lifetimeFlaw,
  missingClaims,
  outsideFlaw,
  pkceFlaw,
  requestObjectOf,
} from '../kit/rp/scenarios/request.ts'
import { eventsAt, type Stage, type Visitor } from '../kit/rp/stage.ts'
import { fapiAdvanced } from '../kit/specs.ts'

const DUPLICATES = ['client_id', 'response_type', 'scope']

const hasObject = need(({ requestObject }) => requestObject, 'Applies when the RP sends a request object.')

function objectFlaw(visitor: Visitor): string | undefined {
  const object = requestObjectOf(visitor)
  if (!object) return 'The request has no request object.'
  return algFlaw('the request object', object.alg, 'fapi1') ?? outsideFlaw(object)
}

function claimsFlaw(visitor: Visitor): string | undefined {
  const object = requestObjectOf(visitor)
  return object && (missingClaims(object, ['aud', 'nbf', 'exp']) ?? lifetimeFlaw(object))
}

function duplicatesFlaw(visitor: Visitor, { rp }: Stage): string | undefined {
  const { query = [] } = eventsAt(visitor, 'authorization')[0] ?? {}
  const missing = (rp.isPushed ? ['client_id'] : DUPLICATES).filter((name) => !query.includes(name))
  return missing.length > 0 ? `The authorization URL has no ${missing.join(', ')}.` : undefined
}

function responseTypeFlaw({ login: { request } }: Visitor): string | undefined {
  const type = request.response_type?.split(' ').sort().join(' ')
  return type === 'code id_token' || (type === 'code' && request.response_mode?.endsWith('jwt'))
    ? undefined
    : `The response_type is ${request.response_type}, and nothing signs the response as FAPI 1.0 requires.`
}

const assertionFlaw = (visitor: Visitor): string | undefined =>
  authenticated(visitor)
    .map(({ clientAssertion }) => algFlaw('the client_assertion', clientAssertion?.alg, 'fapi1'))
    .find(Boolean)

const bindingFlaw = (visitor: Visitor): string | undefined =>
  eventsAt(visitor, 'token').some(({ boundBy }) => boundBy === 'certificate')
    ? refusalFlaw(visitor)
    : 'No client certificate binds the access token. The config needs tls_client_certificate_bound_access_tokens for that.'

export const advancedRequest = defineRule({
  id: 'fapi1/request',
  title: 'Makes its requests as FAPI 1.0 Advanced requires',
  finding: 'Makes a request that FAPI 1.0 Advanced does not allow',
  level: 'must',
  spec: fapiAdvanced('5.2.3'),
  risk: 'A FAPI server refuses the client, a request is changed on its way, or a stolen token works for the thief.',
  fix: 'Sign the whole request, with aud, nbf and an exp within the hour. Ask for code id_token or for JARM, and bind the tokens by mutual TLS.',
  note: '5.2.2 words the response type and the client authentication as duties of the server, which must refuse a client without them.',
  onlyWith: ['fapi1'],
  needs: [fapi1],
  ratings: {
    mtls: high('Someone who has stolen an access token can use it, where the OP issues unbound ones.'),
    ...each(
      ['signed-object', 'object-claims', 'duplicates', 'par-pkce', 'response-type', 'client-authentication'],
      low('Nobody, unless a second check fails too. A FAPI server refuses the client.'),
    ),
  },
  cases: {
    'signed-object': inspected('a request object, signed with PS256 or ES256, holds every parameter', objectFlaw),
    'object-claims': inspected('the request object has aud, nbf, and an exp within an hour of it', claimsFlaw, {
      needs: [hasObject],
    }),
    duplicates: inspected(
      'the URL repeats client_id, and unless the request is pushed also response_type and scope',
      duplicatesFlaw,
      { needs: [hasObject] },
    ),
    'par-pkce': inspected('the pushed request has a code_challenge with the method S256', pkceFlaw, {
      needs: [need(({ isPushed }) => isPushed, 'Applies when the RP pushes its request.')],
    }),
    'response-type': inspected('the request asks for code id_token, or for a code by JARM', responseTypeFlaw, {
      spec: fapiAdvanced('5.2.2'),
    }),
    'client-authentication': inspected(
      'the client authenticates by mutual TLS, or by private_key_jwt with PS256 or ES256',
      (visitor) => authenticationFlaw(visitor) ?? assertionFlaw(visitor),
      { spec: fapiAdvanced('5.2.2') },
    ),
    mtls: inspected("the access token is bound to the client's certificate, and is used with it", bindingFlaw),
  },
})
