import { algorithm } from '../id-token/alg.ts'
import { none } from '../id-token/alg-none.ts'
import { audience } from '../id-token/aud.ts'
import { critical } from '../id-token/crit.ts'
import { expiry } from '../id-token/exp.ts'
import { issuedAt } from '../id-token/iat.ts'
import { issuer } from '../id-token/iss.ts'
import { notBefore } from '../id-token/nbf.ts'
import { signature } from '../id-token/signature.ts'
import { fromIdToken } from '../kit/api/from-id-token.ts'
import { apiHas, forUsers } from '../kit/api/needs.ts'
import { accepts, defineRule, refuses } from '../kit/api/rules.ts'
import type { ApiFacts } from '../kit/api/stage.ts'
import { accessToken, claim, header, MINUTE, OTHER_ISSUER, without } from '../kit/defects/edits.ts'
import { algNone, algNoneWithKid, forgedSignature, macWithPublicKey, withKid } from '../kit/defects/forgeries.ts'
import { withoutScope } from '../kit/defects/scopes.ts'
import { expiredAfterIat, oldIat } from '../kit/defects/times.ts'
import { forgedCall, forgedCallIfListed } from '../kit/impact/calls.ts'
import { each, high, low, onlyFromOp } from '../kit/impact/rating.ts'
import { rfc } from '../kit/specs.ts'

const typed = apiHas(({ typ }) => typ === 'at+jwt', 'Applies when the API takes tokens of the type at+jwt.')

const OTHER_API = 'https://other-api.invalid'

const confusionUntested = ({ api }: ApiFacts): string =>
  api.typ === 'JWT'
    ? "Its type is the API's own, so only its aud or its scope can have told it apart. An ID token of a client whose ID is the API's audience was not tried."
    : 'Its aud alone may be what was refused. typ-jwt tries its type alone.'

export const jwt = defineRule({
  id: 'access-token/jwt',
  title: 'Takes only its own, genuine, current access tokens',
  finding: 'Does not validate an access token as it should',
  level: 'must',
  spec: rfc(9068, '4'),
  risk: 'A forged or expired token, or one for another API, gets at the data.',
  fix: "Check typ, iss, aud and exp, and verify the signature with the issuer's keys under a fixed algorithm. With introspection, check active and aud.",
  note: 'RFC 9068 does not name nbf, so that must rests on RFC 7519 4.1.5. For an API with typ: JWT, the rule applies RFC 9068 by analogy.',
  ratings: {
    ...each(
      [
        'signature-invalid',
        'alg-none',
        'alg-none-with-kid',
        'hs256-public-key',
        'signature-payload-swapped',
        'signature-empty',
        'signature-unknown-key',
        'signature-embedded-jwk',
        'signature-jku',
        'signature-x5u',
        'signature-x5c',
        'signature-ecdsa-zero',
        'alg-none-letter-case',
        'alg-none-signature-kept',
        'alg-hs256-public-key-pkcs1',
        'alg-hs256-public-key-der',
        'alg-unknown',
      ],
      forgedCall,
    ),
    ...each(['alg-none-advertised', 'alg-hs256-public-key-advertised', 'alg-advertised-forged'], forgedCallIfListed),
    'alg-hs256-client-secret': low('Nobody without the client secret.'),
    ...each(
      ['iss-wrong', 'iss-other-tenant'],
      high('Someone with a token from another issuer that has the same keys can call the API.'),
    ),
    'aud-wrong': high("Someone who holds a user's token for another API can call this one with it."),
    expired: high('Someone who has got hold of an old token can go on using it.'),
    'id-token-instead': high("Any client of the OP can call the API with a user's ID token."),
    otherwise: onlyFromOp,
  },
  cases: {
    valid: accepts('an ordinary access token', accessToken()),
    'aud-array': accepts(
      'aud is an array that lists this API and another',
      accessToken(claim('aud', (_, { aud }) => [OTHER_API, aud].flat())),
    ),
    'typ-media-type': accepts('typ is application/at+jwt', accessToken(header('typ', 'application/at+jwt')), {
      needs: [typed],
    }),
    'signature-invalid': refuses('another key made the signature', accessToken(forgedSignature)),
    'alg-none': refuses('alg is none', accessToken(algNone()), withKid(accessToken(algNoneWithKid()))),
    'alg-none-with-kid': refuses("alg is none, and kid names the OP's key", accessToken(algNoneWithKid())),
    'hs256-public-key': refuses(
      "alg is HS256, keyed with the OP's public key",
      accessToken(macWithPublicKey('spki', 'pem')),
    ),
    'iss-wrong': refuses('iss names another issuer', accessToken(claim('iss', OTHER_ISSUER))),
    'aud-wrong': refuses('aud names another API', accessToken(claim('aud', OTHER_API))),
    'aud-missing': refuses('aud is absent', accessToken(without('aud'))),
    expired: refuses(
      'exp is ten minutes ago, and iat is before it',
      accessToken(...expiredAfterIat(10 * MINUTE)),
      oldIat(accessToken, 10 * MINUTE),
    ),
    'exp-missing': refuses('exp is absent', accessToken(without('exp'))),
    'id-token-instead': refuses(
      'the token is an ID token: typ is JWT, aud is the client, and there is no scope or client_id',
      accessToken(
        header('typ', 'JWT'),
        claim('aud', ({ client }) => client.client_id),
        withoutScope,
        without('client_id'),
      ),
      { needs: [forUsers], caveat: confusionUntested },
    ),
    // An API may refuse the ID token only for its aud or its scope.
    'typ-jwt': refuses('typ is JWT, and all else is right', accessToken(header('typ', 'JWT')), { needs: [typed] }),
    ...fromIdToken(issuer, ['missing', 'empty', 'trailing-slash', 'prefix', 'suffix', 'letter-case']),
    ...fromIdToken(issuer, ['scheme-case', 'array', 'other-tenant']),
    ...fromIdToken(audience, ['wrong-with-azp', 'wrong-array', 'missing-with-azp', 'empty', 'substring']),
    ...fromIdToken(signature, ['payload-swapped', 'empty', 'unknown-key', 'embedded-jwk', 'jku', 'x5u', 'x5c']),
    ...fromIdToken(signature, ['ecdsa-zero']),
    ...fromIdToken(none, ['letter-case', 'signature-kept', 'advertised']),
    ...fromIdToken(algorithm, ['hs256-public-key-pkcs1', 'hs256-public-key-der', 'hs256-public-key-advertised']),
    ...fromIdToken(algorithm, ['hs256-client-secret', 'advertised-forged', 'unknown']),
    ...fromIdToken(critical, ['unknown']),
    ...fromIdToken(expiry, ['zero', 'not-a-number']),
    ...fromIdToken(notBefore, ['future', 'past']),
    // RFC 9068 2.2 requires these of the issuer, and section 4 does not tell the API to look.
    ...fromIdToken(expiry, ['numeric-string'], 'may'),
    ...fromIdToken(issuedAt, ['missing', 'not-a-number', 'numeric-string'], 'may'),
  },
})
