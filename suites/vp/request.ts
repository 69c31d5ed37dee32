import { membersOf } from '../../base/members.ts'
import { messageOf } from '../../base/setup-error.ts'
import type { WalletRequest } from '../../mock-op/wallet/messages.ts'
import { high, low } from '../kit/impact/rating.ts'
import { rejected } from '../kit/outcome.ts'
import { practice, vp } from '../kit/specs.ts'
import { asksForCredential, byReference, need } from '../kit/verifier/needs.ts'
import { clientIdProblems, encryptionKeysOf, keysOf } from '../kit/verifier/request-objects.ts'
import { accepts, complete, defineRule } from '../kit/verifier/rules.ts'
import { reads, verdictOn } from '../kit/verifier/scenarios.ts'

const TYPE = 'oauth-authz-req+jwt'
const URL_SAFE = /^[\w.~-]+$/

/** With 6 bits to a character. */
const NONCE_LENGTH = 22
const ANY_WALLET = 'https://self-issued.me/v2'

/** Any other aud may be the issuer of a wallet that the verifier was told of. */
function isOwnAddress({ params, outer }: WalletRequest): boolean {
  const own = [params.client_id, params.response_uri, outer.request_uri]
  return [params.aud].flat().every((aud) => own.includes(aud))
}

export const presentationRequest = defineRule({
  id: 'vp/request',
  title: 'Sends a request that a wallet can rely on',
  finding: 'Sends a request that breaks OpenID4VP',
  level: 'must',
  spec: vp('5'),
  risk: 'A strict wallet refuses the request. With a nonce that repeats, an old presentation works again.',
  fix: 'Make a random nonce for each request, and build the request and its client ID as OpenID4VP 1.0 has them.',
  ratings: {
    'nonce-length': low('Nobody, unless the nonce can be guessed, and a holder made to sign it ahead of time.'),
    nonce: high('Where the nonce repeats, someone who has captured one presentation can send it again.'),
  },
  cases: {
    nonce: reads(
      'the nonce is new each time, and safe in a URL',
      ({ params: { nonce } }, earlier) => [
        nonce === earlier.params.nonce && 'Two requests had the same nonce.',
        !URL_SAFE.test(String(nonce)) && 'Its nonce has more than letters, digits, -, ., _ and ~.',
      ],
      { spec: vp('5.2') },
    ),
    'nonce-length': reads(
      'the nonce is long enough for 128 bits',
      ({ params: { nonce } }) => [
        String(nonce).length < NONCE_LENGTH && `Its nonce has ${String(nonce).length} characters.`,
      ],
      { level: 'should', spec: vp('5.2'), caveat: 'Whether it is random cannot be seen.' },
    ),
    'client-id': reads('the client ID fits its prefix, and the certificate that signs', clientIdProblems, {
      spec: vp('5.9.3'),
    }),
    'object-type': reads(
      `the request object has the type ${TYPE}`,
      ({ object }) => [
        object?.header.typ !== TYPE && `Its request object has the typ ${JSON.stringify(object?.header.typ ?? null)}.`,
      ],
      { needs: [need(({ request }) => request.object, 'Applies when the verifier sends a request object.')] },
    ),
    audience: reads(
      'the request object is addressed to a wallet, and not to the verifier itself',
      (request) => [
        isOwnAddress(request) && `The aud of its request object is its own address, and not ${ANY_WALLET}.`,
      ],
      {
        spec: vp('5.8'),
        needs: [
          need(({ request }) => request.object && request.params.aud, 'Applies when a request object has an aud.'),
        ],
      },
    ),
    parameters: reads(
      'the query and the other parameters are well formed',
      (request) => {
        const { params, queryProblems, object, origin, choices } = request
        return [
          ...queryProblems,
          choices.length > 0 && !params.response_mode && 'It has no response_mode.',
          Boolean(params.response_uri && params.redirect_uri) && 'It has a redirect_uri beside response_uri.',
          params.state !== undefined && !URL_SAFE.test(String(params.state)) && 'Its state is not safe in a URL.',
          keysOf(request).some(({ kid }) => !kid) && 'A key in its client_metadata has no kid.',
          String(params.response_mode).endsWith('.jwt') &&
            encryptionKeysOf(request).some(({ alg }) => !alg) &&
            'A key for encryption has no alg.',
          object &&
            origin &&
            !Object.values(membersOf(params.expected_origins)).includes(origin) &&
            `Its expected_origins lacks ${origin}.`,
        ]
      },
      { needs: [asksForCredential] },
    ),
    'wallet-nonce': accepts(
      "the request object repeats the wallet's nonce",
      {},
      {
        spec: vp('5.10'),
        needs: [
          need(
            ({ request }) => request.outer.request_uri_method === 'post',
            'Applies when the verifier offers request_uri_method=post.',
          ),
        ],
        async scenario(stage) {
          const { params, walletNonce, object } = (await stage.open(stage.fault, { posts: true })).request
          return verdictOn(
            [
              params.wallet_nonce !== walletNonce && 'Its request object lacks the wallet_nonce that was posted.',
              !object?.mediaType?.startsWith(`application/${TYPE}`) &&
                `Its request_uri answers a POST with ${object?.mediaType}.`,
            ],
            'Its request object has the wallet_nonce.',
          )
        },
      },
    ),
    'fetched-twice': accepts(
      'the wallet gets the request object twice',
      {},
      {
        level: 'may',
        spec: practice(vp('5.10')),
        needs: [byReference],
        async scenario(stage) {
          const transaction = await stage.open(stage.fault)
          const problem = await transaction.fetchAgain().catch(messageOf)
          return problem ? rejected(`The second time, ${problem}`) : complete(transaction)
        },
      },
    ),
  },
})
