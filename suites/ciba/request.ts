import { each, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { algFlaw } from '../kit/rp/scenarios/fapi-calls.ts'
import { inspected, lifetimeFlaw, missingClaims, requestObjectOf } from '../kit/rp/scenarios/request.ts'
import type { Stage, Visitor } from '../kit/rp/stage.ts'
import { ciba, openid } from '../kit/specs.ts'

const HINTS = ['login_hint', 'login_hint_token', 'id_token_hint']
const OF_AUTHENTICATION = /^client_(id|assertion_type)$/

function hintFlaw({ login: { request } }: Visitor): string | undefined {
  const sent = HINTS.filter((name) => request[name] !== undefined)
  return sent.length === 1 ? undefined : `The request has ${sent.join(' and ')}.`
}

function signedFlaw(visitor: Visitor, { rp }: Stage): string | undefined {
  const object = requestObjectOf(visitor)
  if (!object) return 'The request is not signed.'
  const outside = object.beside.filter((name) => !OF_AUTHENTICATION.test(name))
  if (outside.length > 0) return `The request has ${outside.join(', ')} outside its JWT.`
  const { fapi } = rp.features
  const missing = missingClaims(object, ['aud', 'iss', 'exp', 'iat', 'nbf', 'jti'])
  return missing ?? (fapi && (algFlaw('the request', object.alg, fapi) ?? lifetimeFlaw(object)))
}

export const cibaRequest = defineRule({
  id: 'ciba/request',
  title: 'Makes a well-formed authentication request',
  finding: 'Makes an authentication request that an OP must refuse',
  level: 'must',
  spec: ciba('7.1'),
  risk: 'A conforming OP refuses the client, or a signed request can be replayed.',
  fix: 'Send exactly one hint. In a signed request, put aud, iss, exp, iat, nbf and jti in the JWT, and no parameter outside it.',
  note: "Draft 02 of FAPI-CIBA, which the OpenID Foundation's plan follows, requires signed requests. Its later text recommends them.",
  onlyWith: ['ciba'],
  needs: [needs.ciba],
  ratings: each(
    ['one-hint', 'signed', 'never-unsigned'],
    low('Nobody, unless a second check fails too. An OP may refuse the client.'),
  ),
  cases: {
    'one-hint': inspected('the request has exactly one hint', hintFlaw),
    signed: inspected('a signed request has all six JWT claims, and nothing outside', signedFlaw, {
      spec: ciba('7.1.1'),
      needs: [needs.need(({ requestObject }) => requestObject, 'Applies when the client signs its request.')],
    }),
    'never-unsigned': inspected(
      'the request is signed',
      (visitor) => (requestObjectOf(visitor) ? undefined : 'The request is not signed.'),
      {
        level: 'should',
        spec: openid('FAPI-CIBA 5.2.3.1', 'openid-financial-api-ciba-ID1', 'general-provisions'),
        needs: [needs.fapi1],
      },
    ),
  },
})
