import { KeyObject, randomBytes } from 'node:crypto'
import type { JwtDraft, LoginContext } from '../../mock-op/messages/messages.ts'
import { bareClaims } from '../../mock-op/tokens/signers.ts'
import { type Edit, edit, idToken } from '../edits.ts'
import { algNone, algNoneWithKid, forgedSignature, withKid } from '../forgeries.ts'
import * as needs from '../needs.ts'
import { accepts, defineRule, refuses } from '../rule.ts'
import { core } from '../specs.ts'

type Encryption = NonNullable<JwtDraft['encryption']>

const encrypted = (
  change: (valid: Encryption, context: LoginContext) => Promise<Encryption> | undefined,
): Edit<JwtDraft> =>
  edit(['encryption'], async (draft, context) => ({
    ...draft,
    encryption: draft.encryption && (await change(draft.encryption, context)),
  }))

/** Another algorithm for the same key or secret, so that the RP could decrypt the token if it cared to. */
function siblingAlg(alg: string): string {
  const siblings = alg.startsWith('RSA')
    ? ['RSA-OAEP', 'RSA-OAEP-256']
    : alg.startsWith('ECDH')
      ? ['ECDH-ES', 'ECDH-ES+A256KW']
      : ['A128KW', 'A256KW']
  return siblings.find((sibling) => sibling !== alg) as string
}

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

export const encryption = defineRule({
  id: 'id-token/encryption',
  title: 'Insists on the encryption that it registered',
  level: 'should',
  spec: core('3.1.3.7', { step: 1 }),
  risk: 'Encryption is dropped or weakened, and nobody notices that claims travel in the clear.',
  fix: 'Refuse a token that is not a JWE with the registered alg and enc.',
  needs: [needs.encryption],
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

export const nested = defineRule({
  id: 'id-token/nested',
  title: 'Validates the signed token inside an encrypted one',
  level: 'must',
  spec: core('2'),
  risk: "Anyone can encrypt to the RP's public key, so decryption alone proves nothing of who made the token.",
  fix: 'Decrypt, then validate the plaintext as a signed ID token. Fail the login when either step fails.',
  needs: [needs.encryption],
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
    ),
    'tag-invalid': refuses(
      'the authentication tag of the JWE is wrong',
      idToken(edit(['encryption'], (draft) => ({ ...draft, afterEncrypting: { label: 'wrong tag', apply: flipTag } }))),
    ),
  },
})
