import { openAuthority } from '../credentials/authority.ts'
import type { SdJwtDraft } from '../credentials/disclosures.ts'
import { sealSdJwt } from '../credentials/sd-jwt.ts'
import { type Claims, type Fault, hooksOf } from '../messages/messages.ts'
import { newEvent } from '../state/events.ts'
import { personaFor } from '../state/personas.ts'
import type { KeyRing } from '../tokens/keys.ts'
import { validCodeResponse } from './authorization.ts'
import { validCredential, validCredentialResponse } from './credential.ts'
import { Issuance } from './issuance.ts'
import type { IssuerMessages } from './messages.ts'
import { signedMetadata, validMetadata, validServerMetadata } from './metadata.ts'
import { validOffer } from './offer.ts'
import { isIssuerMessage, send } from './outgoing.ts'
import { validGrantResponse } from './token.ts'

const ORIGIN = 'https://issuer.example.com'

const isSdJwt = (message: object): message is SdJwtDraft => 'disclosures' in message

/** The fault's first message before and after its hook, made without a server. */
export async function issuerExample(
  fault: Fault,
  keys: KeyRing,
): Promise<{ name: keyof IssuerMessages; valid: Claims; sent: Claims; token?: string } | undefined> {
  const [name = ''] = hooksOf(fault)
  if (!isIssuerMessage(name)) return undefined
  const key = await keys.get('ES256', 'client')
  const issuance = new Issuance(ORIGIN, personaFor(0, 'user'), fault, 'pre-authorized')
  const { issuer } = issuance
  const event = newEvent('other', 'GET', issuer)
  const occasion = {
    issuance,
    event,
    authority: await openAuthority(keys.state, ORIGIN),
    encryptionKey: key,
    isHaip: false,
  }
  const valid: IssuerMessages = {
    credentialOffer: validOffer(issuance),
    credentialMetadata: validMetadata(occasion, issuer),
    signedCredentialMetadata: signedMetadata(occasion, validMetadata(occasion, issuer)),
    serverMetadata: validServerMetadata(occasion, issuer),
    codeResponse: validCodeResponse(issuance, issuer, 'the-state-of-the-wallet'),
    grantResponse: validGrantResponse(issuance),
    credentialResponse: validCredentialResponse(
      issuance,
      ['first', 'second', 'third'].map((key) => `for-the-key-${key}`),
    ),
    issuedCredential: validCredential(occasion, key.publicKey.export({ format: 'jwk' })),
  }
  const sent = await send(occasion, name, valid[name])
  const [message] = event.sent
  const token = isSdJwt(sent) ? await sealSdJwt(sent) : undefined
  return message && { name, valid: message.valid, sent: message.sent, token }
}
