import type { KeyObject } from 'node:crypto'
import { encode } from 'cborg'
import { calculateJwkThumbprint } from 'jose'
import { ensure } from '../../refusal.ts'
import type { Transaction } from '../exchange/transactions.ts'
import { sha256 } from '../jwt.ts'
import { type CborMap, embed, mapOf } from './cbor.ts'
import { isSignedWith, parseSign1, publicKeyOf } from './cose.ts'

/** The holder's half of an mdoc. The transcript does not travel: each side builds it from the request. */
export class DeviceAuth {
  async check(document: CborMap, mso: CborMap, transaction: Transaction): Promise<void> {
    const key = publicKeyOf(mapOf(mapOf(mso.get('deviceKeyInfo'), 'deviceKeyInfo').get('deviceKey'), 'deviceKey'))
    ensure(this.isPresent(document), 'there is no device signature')
    ensure(await this.isSigned(document, key, transaction), 'the device signature is wrong, or is for another request')
  }

  isPresent(document: CborMap): boolean {
    const deviceSigned = document.get('deviceSigned')
    const deviceAuth = deviceSigned instanceof Map && deviceSigned.get('deviceAuth')
    return deviceAuth instanceof Map && deviceAuth.has('deviceSignature')
  }

  async isSigned(document: CborMap, key: KeyObject, transaction: Transaction): Promise<boolean> {
    const deviceSigned = mapOf(document.get('deviceSigned'), 'deviceSigned')
    const deviceAuth = mapOf(deviceSigned.get('deviceAuth'), 'deviceAuth')
    const transcript = [null, null, await this.handoverOf(transaction)]
    const payload = embed(['DeviceAuthentication', transcript, document.get('docType'), deviceSigned.get('nameSpaces')])
    return isSignedWith({ ...parseSign1(deviceAuth.get('deviceSignature'), 'deviceSignature'), payload }, key)
  }

  /** OpenID4VP B.2.6. */
  async handoverOf({ origin, request, key }: Transaction): Promise<unknown[]> {
    const thumbprint = key ? Buffer.from(await calculateJwkThumbprint(key.jwk), 'base64url') : null
    return origin
      ? ['OpenID4VPDCAPIHandover', sha256(encode([origin, request.nonce, thumbprint]))]
      : ['OpenID4VPHandover', sha256(encode([request.client_id, request.nonce, thumbprint, request.response_uri]))]
  }
}
