import { firstOf } from '../../base/first-of.ts'
import { idToken } from '../kit/defects/edits.ts'
import { encrypted } from '../kit/defects/encryption.ts'
import { onlyFromOp } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

/** Another algorithm for the same key or secret, so that the RP could decrypt the token if it cared to. */
function siblingAlg(alg: string): string {
  const siblings = alg.startsWith('RSA')
    ? ['RSA-OAEP', 'RSA-OAEP-256']
    : alg.startsWith('ECDH')
      ? ['ECDH-ES', 'ECDH-ES+A256KW']
      : ['A128KW', 'A256KW']
  return firstOf(siblings.filter((sibling) => sibling !== alg))
}

export const encryption = defineRule({
  id: 'id-token/encryption',
  title: 'Insists on the encryption that it registered',
  finding: 'Accepts an ID token without the encryption that it registered',
  level: 'should',
  spec: core('3.1.3.7', { step: 1 }),
  risk: 'Encryption is dropped or weakened, and nobody notices that claims travel in the clear.',
  fix: 'Refuse a token that is not a JWE with the registered alg and enc.',
  needs: [needs.encryption],
  ratings: { otherwise: onlyFromOp },
  cases: {
    plain: refuses('the token is signed and not encrypted', idToken(encrypted(() => undefined))),
    'unregistered-alg': refuses(
      'the token is encrypted with another alg',
      idToken(encrypted(({ alg, enc }, { encryptionFor }) => encryptionFor(siblingAlg(alg), enc))),
    ),
    'unregistered-enc': refuses(
      'the token is encrypted with another enc',
      // Both take a key of 256 bits.
      idToken(
        encrypted(({ alg, enc }, { encryptionFor }) =>
          encryptionFor(alg, enc === 'A256GCM' ? 'A128CBC-HS256' : 'A256GCM'),
        ),
      ),
    ),
  },
})
