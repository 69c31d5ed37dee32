import { KeyObject, randomBytes } from 'node:crypto'
import type { LoginContext } from '../../mock-op/messages/messages.ts'
import { bareClaims } from '../../mock-op/tokens/signers.ts'
import { edit, idToken } from '../kit/defects/edits.ts'
import { type Encryption, encrypted } from '../kit/defects/encryption.ts'
import { algNone, algNoneWithKid, forgedSignature, withKid } from '../kit/defects/forgeries.ts'
import { forgery } from '../kit/impact/logins.ts'
import { each, onlyFromOp } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, defineRule, refuses } from '../kit/rp/rules.ts'
import { core } from '../kit/specs.ts'

const ALGS_BY_CURVE: Record<string, string> = { secp384r1: 'ES384', secp521r1: 'ES512' }

async function strangersKey({ key }: Encryption, { keys }: LoginContext): Promise<Encryption['key']> {
  if (!(key instanceof KeyObject)) return randomBytes(key.length)
  const curve = key.asymmetricKeyDetails?.namedCurve ?? ''
  return (await keys.get(key.asymmetricKeyType === 'rsa' ? 'RS256' : (ALGS_BY_CURVE[curve] ?? 'ES256'), 'rogue'))
    .publicKey
}

function flipTag(jwe: string): string {
  const tag = Buffer.from(jwe.slice(jwe.lastIndexOf('.') + 1), 'base64url').map((byte) => byte ^ 0xff)
  return jwe.split('.').with(4, Buffer.from(tag).toString('base64url')).join('.')
}

export const nested = defineRule({
  id: 'id-token/nested',
  title: 'Validates the signed token inside an encrypted one',
  finding: 'Does not validate an encrypted ID token in full',
  level: 'must',
  spec: core('2'),
  risk: "Anyone can encrypt to the RP's public key, so decryption alone proves nothing of who made the token.",
  fix: 'Decrypt, then validate the plaintext as a signed ID token. Fail the login when either step fails.',
  note: 'For a token from the token endpoint, the musts on the inner token are a reading of Core 2, which says that an ID token MUST be signed.',
  needs: [needs.encryption],
  ratings: {
    ...each(['inner-none', 'inner-bare-claims', 'inner-signature-invalid'], forgery),
    otherwise: onlyFromOp,
  },
  cases: {
    valid: accepts('the token is signed, then encrypted', idToken()),
    'inner-none': refuses('the token inside has alg none', idToken(algNone()), {
      needs: [needs.signed],
      ...withKid(idToken(algNoneWithKid())),
    }),
    'inner-bare-claims': refuses(
      'the plaintext is the claims, with no JWS around them',
      idToken(edit(['token'], bareClaims)),
    ),
    // Step 6 holds for the token inside as for any other.
    'inner-signature-invalid': refuses('another key signed the token inside', idToken(forgedSignature), {
      level: 'should',
      raised: { unexcused: 'must' },
      needs: [needs.signed],
    }),
    'wrong-recipient': refuses(
      "the token is encrypted to somebody else's key",
      idToken(
        encrypted(async (valid, context) => ({
          ...valid,
          key: await strangersKey(valid, context),
          label: "somebody else's key",
        })),
      ),
      { spec: core('3.1.3.7', { step: 1 }) },
    ),
    'tag-invalid': refuses(
      'the authentication tag of the JWE is wrong',
      idToken(edit(['encryption'], (draft) => ({ ...draft, afterEncrypting: { label: 'wrong tag', apply: flipTag } }))),
      { spec: core('3.1.3.7', { step: 1 }) },
    ),
  },
})
