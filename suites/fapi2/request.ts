import { withoutPkce } from '../kit/impact/logins.ts'
import { each, high, low } from '../kit/impact/rating.ts'
import { fapi2, need, sends } from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import {
  algFlaw,
  authenticated,
  authenticationFlaw,
  callsResource,
  refusalFlaw,
  resourceCalls,
} from '../kit/rp/scenarios/fapi-calls.ts'
import { inspected, pkceFlaw } from '../kit/rp/scenarios/request.ts'
import { eventsAt, type Visitor } from '../kit/rp/stage.ts'
import { fapi, practice } from '../kit/specs.ts'

function parFlaw(visitor: Visitor): string | undefined {
  const [pushed] = eventsAt(visitor, 'par')
  if (!pushed) return 'The authorization request has no request_uri from the pushed authorization request endpoint.'
  if (visitor.login.request.response_type !== 'code') return 'The response_type is not code.'
  const extra = eventsAt(visitor, 'authorization')
    .flatMap(({ query = [] }) => query)
    .filter((name) => name !== 'client_id' && name !== 'request_uri')
  return extra.length > 0
    ? `The authorization URL has ${extra.join(', ')} beside client_id and request_uri.`
    : algFlaw('the request object', pushed.requestObject?.alg)
}

function assertionFlaw(visitor: Visitor, issuer: string): string | undefined {
  const flaws = authenticated(visitor).map(({ clientAssertion: { alg, aud } = {} }) =>
    aud === issuer
      ? algFlaw('the client_assertion', alg)
      : `The aud of the client_assertion is ${JSON.stringify(aud)}, not the issuer as a string.`,
  )
  return flaws.find(Boolean)
}

function constraintFlaw(visitor: Visitor): string | undefined {
  if (!eventsAt(visitor, 'token').some(({ boundBy }) => boundBy))
    return 'The token request has no DPoP header, and no client certificate binds the token.'
  return resourceCalls(visitor).some(({ params }) => params.tokenIn !== 'header')
    ? 'The access_token is sent outside the Authorization header.'
    : undefined
}

export const fapiRequest = defineRule({
  id: 'fapi2/request',
  title: 'Makes its requests as FAPI 2.0 requires',
  finding: 'Makes a request that FAPI 2.0 does not allow',
  level: 'must',
  spec: fapi('5.3.3'),
  risk: 'A FAPI server refuses the client, or a stolen code or token works for the thief.',
  fix: 'Push the request, use PKCE with S256, authenticate by private_key_jwt or mutual TLS, and bind the tokens by DPoP or the certificate.',
  note: "5.3.3.1 wants the issuer in the assertion's aud as a string, and not in an array.",
  onlyWith: ['fapi2'],
  needs: [fapi2],
  ratings: {
    pkce: withoutPkce,
    'sender-constrained': high('Someone who has stolen an access token can use it, where the OP issues unbound ones.'),
    ...each(
      ['par', 'client-authentication', 'private-key-jwt', 'resource-indicator'],
      low('Nobody, unless a second check fails too. A FAPI server may refuse the client.'),
    ),
  },
  cases: {
    par: inspected('the request is pushed, and the URL has only client_id and request_uri', parFlaw),
    pkce: inspected('the request has a code_challenge with the method S256', pkceFlaw),
    'client-authentication': inspected('the client authenticates by private_key_jwt or mutual TLS', authenticationFlaw),
    'private-key-jwt': inspected(
      'the client assertion has the issuer for its aud, and an allowed alg',
      (visitor, { op }) => assertionFlaw(visitor, op.issuer),
      {
        needs: [
          need(({ clientAuth }) => clientAuth === 'private_key_jwt', 'Applies when the RP uses private_key_jwt.'),
        ],
      },
    ),
    mtls: inspected('the client presents its certificate at each endpoint, by the mtls_endpoint_aliases', refusalFlaw, {
      needs: [need(({ features }) => features.mtls, 'Applies when the client registers for mutual TLS.')],
    }),
    'sender-constrained': inspected(
      'the access token is bound to the client, and is sent in the header',
      constraintFlaw,
    ),
    'resource-indicator': inspected('a token for one resource is used there and nowhere else', refusalFlaw, {
      needs: [sends('resource'), callsResource],
      level: 'should',
      spec: practice(fapi('5.3.3')),
    }),
    'nonce-length': inspected(
      'the nonce has at most 64 characters',
      ({
        login: {
          request: { nonce = '' },
        },
      }) => (nonce.length > 64 ? `The nonce has ${nonce.length} characters.` : undefined),
      { level: 'should', needs: [sends('nonce')] },
    ),
  },
})
