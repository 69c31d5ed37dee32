import { each, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { authenticated } from '../kit/rp/scenarios/fapi-calls.ts'
import { inspected, missingClaims, requestObjectOf, validLogin } from '../kit/rp/scenarios/request.ts'
import type { Stage, Visitor } from '../kit/rp/stage.ts'
import { core, federation } from '../kit/specs.ts'

async function objectFlaw(visitor: Visitor, stage: Stage): Promise<string | undefined> {
  const object = requestObjectOf(visitor)
  if (!object) return 'The request has no request object, and nothing else proves who sent it.'
  const { aud, jti } = object.claims
  if (object.inside.includes('sub')) return 'The request object has a sub, and so could pass for a client assertion.'
  if ([aud].flat().length > 1) return 'The aud of the request object has more than the OP.'
  const missing = missingClaims(object, ['aud', 'client_id', 'iss', 'jti', 'exp'])
  if (missing) return missing
  return requestObjectOf(await validLogin(stage))?.claims.jti === jti ? 'Two request objects had one jti.' : undefined
}

async function assertionFlaw(visitor: Visitor, stage: Stage): Promise<string | undefined> {
  const ids = [visitor, await validLogin(stage)].flatMap(authenticated).map((call) => call.clientAssertion?.jti)
  return new Set(ids).size < ids.length ? 'Two requests had a client assertion with one jti.' : undefined
}

export const federatedRequest = defineRule({
  id: 'federation/request',
  title: 'Proves with its own keys that each request is its own',
  finding: 'Sends a request that a federated OP must refuse',
  level: 'must',
  spec: federation('12.1.1.1'),
  risk: 'A request can be replayed, or sent to another OP, and a conforming OP refuses the RP.',
  fix: 'Sign a new request object for each login, with the OP alone for aud, with client_id, iss, jti and exp, and with no sub. Make a new client assertion each time.',
  onlyWith: ['federation'],
  needs: [needs.federated],
  ratings: each(['request-object', 'assertion-once'], low('Nobody at an OP that refuses such a request, as it must.')),
  cases: {
    'request-object': inspected('a signed request object has one aud, a new jti, an exp and no sub', objectFlaw, {
      needs: [needs.registering('automatic')],
      unlessAllowed: needs.need(
        ({ isPushed, requestObject }) => requestObject || !isPushed,
        'The RP authenticates a pushed request, which Federation 12.1.1 allows in the place of an object.',
      ),
    }),
    'assertion-once': inspected('each client assertion is new', assertionFlaw, {
      spec: core('9'),
      needs: [
        needs.need(({ clientAuth }) => clientAuth === 'private_key_jwt', 'Applies when the RP uses private_key_jwt.'),
      ],
    }),
  },
})
