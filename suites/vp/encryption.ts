import { membersOf } from '../../base/members.ts'
import type { Fault } from '../../mock-op/messages/messages.ts'
import { low } from '../kit/impact/rating.ts'
import { haip } from '../kit/specs.ts'
import { encrypts, underHaip } from '../kit/verifier/needs.ts'
import { encryptionKeysOf, metadataOf } from '../kit/verifier/request-objects.ts'
import { accepts, complete, defineRule } from '../kit/verifier/rules.ts'
import { reads, verdictOn } from '../kit/verifier/scenarios.ts'

const CIPHERS = ['A128GCM', 'A256GCM'] as const

const withCipher = (enc: string): Fault => ({ walletResponse: (response) => ({ ...response, enc }) })

export const responseEncryption = defineRule({
  id: 'vp/encryption',
  title: 'Takes encrypted responses as HAIP has them',
  finding: 'Does not take encrypted responses as HAIP has them',
  level: 'must',
  spec: haip('5'),
  risk: 'A wallet with the other cipher is turned away. With one key for all requests, its loss opens every recorded response.',
  fix: 'List and take both A128GCM and A256GCM, and make a new P-256 key with the alg ECDH-ES for each request.',
  onlyWith: ['haip'],
  needs: [underHaip, encrypts],
  ratings: { 'fresh-key': low('Nobody, unless the key is stolen.') },
  cases: {
    'both-ciphers': accepts('each of A128GCM and A256GCM is listed and works', withCipher(CIPHERS[0]), {
      variants: { [`with ${CIPHERS[1]}`]: withCipher(CIPHERS[1]) },
      async scenario(stage) {
        const transaction = await stage.open(stage.fault)
        const { request } = transaction
        const listed = Object.values(membersOf(metadataOf(request).encrypted_response_enc_values_supported))
        const outcome = await complete(transaction)
        if (outcome.observed !== 'accepted') return outcome
        return verdictOn(
          [
            ...CIPHERS.map((cipher) => !listed.includes(cipher) && `Its client_metadata does not list ${cipher}.`),
            !encryptionKeysOf(request).some(({ alg, crv }) => alg === 'ECDH-ES' && crv === 'P-256') &&
              'It has no key for ECDH-ES on P-256.',
          ],
          outcome.detail,
        )
      },
    }),
    'fresh-key': reads('each request has a key of its own', (request, earlier) => [
      encryptionKeysOf(request).some(({ x, n }) =>
        encryptionKeysOf(earlier).some((old) => old.x === x && old.n === n),
      ) && 'Two requests had the same key for encryption.',
    ]),
  },
})
