import { randomBytes } from 'node:crypto'
import { idTokenAlg, isMac, keyPairAlg, unregisteredAlg } from '../../../mock-op/messages/client.ts'
import type { Fault, JwtDraft, LoginContext } from '../../../mock-op/messages/messages.ts'
import type { KeyPair } from '../../../mock-op/tokens/keys.ts'
import { signedByPair, signedBySecret, unsigned, withJwsPart } from '../../../mock-op/tokens/signers.ts'
import type { Unmasking } from '../rule.ts'
import { type Edit, edit } from './edits.ts'

const NEVER_PUBLISHED = 'a key that the OP never published'

/** The key that `jku` and `x5u` lead to. */
export const rogueKey = ({ keys, client }: LoginContext): Promise<KeyPair> => keys.get(keyPairAlg(client), 'rogue')

/** Another key makes the signature, and the header stays as it is. */
export const forgedSignature: Edit<JwtDraft> = edit(['signature'], async (draft, { keys }) => {
  const { alg } = draft.signer
  if (isMac(alg)) return signedBySecret(draft, alg, Buffer.from('not the secret'.repeat(5)), 'another secret')
  return { ...signedByPair(draft, await keys.get(alg, 'rogue'), NEVER_PUBLISHED), header: draft.header }
})

export const byUnknownKey: Edit<JwtDraft> = edit(['signature', 'header.kid'], async (draft, context) =>
  signedByPair(draft, await rogueKey(context), NEVER_PUBLISHED),
)

export const algNone = (spelling = 'none'): Edit<JwtDraft> =>
  edit(['signature', 'header.alg', 'header.kid'], (draft) => unsigned(draft, spelling))

/** An RP that looks the key up first refuses a token with no `kid` before it gets to `alg`. */
export const algNoneWithKid = (spelling = 'none'): Edit<JwtDraft> =>
  edit(['signature', 'header.alg'], (draft) => ({
    ...unsigned(draft, spelling),
    header: { ...draft.header, alg: spelling },
  }))

/** For a case whose header has no `kid`, or another one. */
export const withKid = (fault: Fault): Unmasking => ({ variants: { "with the kid of the OP's key": fault } })

export const signatureOf = (bytes: (alg: string) => Buffer, label: string): Edit<JwtDraft> =>
  edit(['signature'], (draft) => withJwsPart(draft, 2, bytes(draft.signer.alg).toString('base64url'), label))

/** Random bytes, as many as a real signature has. */
export const junkSignature = signatureOf((alg) => randomBytes(alg === 'ES256' ? 64 : 256), 'random bytes')

/** A MAC under `alg`, or under the algorithm that the token has. */
export const macWith = (
  label: string,
  secret: (context: LoginContext, draft: JwtDraft) => Buffer | Promise<Buffer>,
  alg?: string,
): Edit<JwtDraft> =>
  edit(alg ? ['signature', 'header.alg'] : ['signature'], async (draft, context) =>
    signedBySecret(draft, alg ?? draft.signer.alg, await secret(context, draft), label),
  )

/** HS256, keyed with the OP's public key in the form that an RP is likely to hold it in. */
export const macWithPublicKey = (type: 'spki' | 'pkcs1', format: 'pem' | 'der'): Edit<JwtDraft> =>
  macWith(
    `the OP's public key (${type} ${format}) as a MAC secret`,
    async ({ keys }, { signer }) => {
      const { publicKey } = await keys.get(signer.alg)
      return format === 'pem' ? Buffer.from(publicKey.export({ type, format })) : publicKey.export({ type, format })
    },
    'HS256',
  )

/** A good signature by a published key, under an algorithm that the client did not register. */
export const byUnregisteredAlg: Edit<JwtDraft> = edit(
  ['signature', 'header.alg', 'header.kid'],
  async (draft, { keys, client }) =>
    signedByPair(draft, await keys.get(unregisteredAlg(client)), "the OP's published key for another algorithm"),
)

/** Replaces the whole token. With `undefined` there is none. */
export const replacedBy = (label: string, apply: (jws: string) => string | undefined): Edit<JwtDraft> =>
  edit(['token'], (draft) => ({ ...draft, afterSigning: { label, apply } }))

export const byNextKey = edit<JwtDraft>(['header.kid', 'signature'], async (draft, { keys, client }) =>
  signedByPair(draft, await keys.get(idTokenAlg(client), 'next'), "the OP's next published key"),
)
