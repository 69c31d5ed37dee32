import { createHash, X509Certificate } from 'node:crypto'
import { membersOf } from '../../../base/members.ts'
import type { Claims } from '../../../mock-op/messages/messages.ts'
import type { WalletRequest } from '../../../mock-op/wallet/messages.ts'
import type { Problems } from './scenarios.ts'

/** Those of its x5c that can be read. */
export function certificatesOf({ object }: WalletRequest): X509Certificate[] {
  return Object.values(membersOf(object?.header.x5c)).flatMap((der) => {
    try {
      return new X509Certificate(Buffer.from(String(der), 'base64'))
    } catch {
      return []
    }
  })
}

export const metadataOf = ({ params }: WalletRequest): Claims => membersOf(params.client_metadata)

export const keysOf = (request: WalletRequest): Claims[] =>
  Object.values(membersOf(membersOf(metadataOf(request).jwks).keys)).map(membersOf)

export const encryptionKeysOf = (request: WalletRequest): Claims[] =>
  keysOf(request).filter(({ use = 'enc' }) => use === 'enc')

/** With several signatures, each has the client ID in its header. */
export const clientIdOf = ({ params, object }: WalletRequest): string =>
  String(params.client_id ?? object?.header.client_id ?? '')

function certificateProblems(request: WalletRequest, prefix: string, name: string): Problems {
  const [leaf] = certificatesOf(request)
  if (!leaf) return [`Its client ID has the prefix ${prefix}, and its request has no signature with an x5c.`]
  const fits =
    prefix === 'x509_hash'
      ? createHash('sha256').update(leaf.raw).digest('base64url') === name
      : leaf.checkHost(name, { subject: 'never', wildcards: false })
  return [
    !fits && `Its client ID is ${prefix}:${name}, which does not fit the first certificate of its x5c.`,
    !request.object?.isSignedByLeaf && 'The first certificate of its x5c did not sign its request.',
  ]
}

/** OpenID4VP 5.9.3, and 5.10.1 for the client ID beside the object. */
export function clientIdProblems(request: WalletRequest): Problems {
  const { params, outer, object, origin } = request
  const clientId = clientIdOf(request)
  const [, prefix = '', name = ''] = /^(\w+):(.*)/s.exec(clientId) ?? []
  const uri = params.response_uri ?? params.redirect_uri ?? name
  if (origin && !object) return [clientId !== '' && 'Its unsigned request has a client_id, which A.2 forbids.']
  return [
    !clientId && 'Its request has no client_id.',
    object &&
      !origin &&
      outer.client_id !== clientId &&
      'The client_id beside its request object is not the one inside.',
    prefix === 'origin' && 'Its client ID has the prefix origin, which a wallet must refuse.',
    prefix === 'redirect_uri' && uri !== name && `Its client ID names ${name}, and the response goes to ${uri}.`,
    prefix === 'redirect_uri' &&
      object &&
      object.header.alg !== 'none' &&
      'It signs its request, which the prefix redirect_uri rules out.',
    ...(prefix.startsWith('x509_') ? certificateProblems(request, prefix, name) : []),
  ]
}
