import { encode } from 'cborg'
import { ensure } from '../../refusal.ts'
import type { Json } from '../../settings.ts'
import { LEEWAY, listOf, now } from '../../tokens/claims.ts'
import type { Certificates } from '../certificates.ts'
import type { Credential } from '../exchange/queries.ts'
import type { Transaction } from '../exchange/transactions.ts'
import { sha256 } from '../jwt.ts'
import { bytesOf, type CborMap, embeddedMap, fromCbor, mapOf } from './cbor.ts'
import { isSignedWith, parseSign1, type Sign1 } from './cose.ts'
import type { DeviceAuth } from './device-auth.ts'

type Uses = { certificates: Certificates; deviceAuth: DeviceAuth }

interface Element {
  name: string
  value: unknown
  digestId: unknown
  /** Of the element as it arrived. */
  digest: Buffer
}

function elementOf(embedded: unknown): Element {
  const item = embeddedMap(embedded, 'an element')
  return {
    name: String(item.get('elementIdentifier')),
    value: item.get('elementValue'),
    digestId: item.get('digestID'),
    digest: sha256(encode(embedded)),
  }
}

const timeIn = (validity: CborMap, name: string): number => Date.parse(String(validity.get(name))) / 1000

/** The issuer's half of an mdoc: its signature over the mobile security object (MSO), and what that vouches for. */
export class Mdocs {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async verify(presentation: string, transaction: Transaction): Promise<Credential> {
    const document = this.documentIn(presentation)
    const issuerSigned = mapOf(document.get('issuerSigned'), 'issuerSigned')
    const issuerAuth = parseSign1(issuerSigned.get('issuerAuth'), 'issuerAuth')
    ensure(this.isSigned(issuerAuth), 'the signature of the MSO is wrong')
    const mso = embeddedMap(fromCbor(bytesOf(issuerAuth.payload, 'the MSO')), 'the MSO')
    ensure(this.hasSignedType(document, mso), 'the MSO is for another type of document')
    const validity = mapOf(mso.get('validityInfo'), 'validityInfo')
    ensure(this.hasBegun(validity), 'the MSO is not valid yet')
    ensure(this.isUnexpired(validity), 'the MSO has expired')
    const claims = this.claimsIn(mapOf(issuerSigned.get('nameSpaces'), 'nameSpaces'), mso)
    await this.#uses.deviceAuth.check(document, mso, transaction)
    return { type: document.get('docType'), claims }
  }

  documentIn(presentation: string): CborMap {
    const response = mapOf(fromCbor(Buffer.from(presentation, 'base64url')), 'the device response')
    const documents = listOf(response.get('documents'))
    ensure(response.get('status') === 0, 'the device response reports an error')
    ensure(documents.length === 1, `the device response has ${documents.length} documents`)
    return mapOf(documents[0], 'the document')
  }

  isSigned(issuerAuth: Sign1): boolean {
    return isSignedWith(issuerAuth, this.#uses.certificates.trustedKey(issuerAuth.chain))
  }

  /** The holder writes the outer one. */
  hasSignedType(document: CborMap, mso: CborMap): boolean {
    return document.get('docType') === mso.get('docType')
  }

  hasBegun(validity: CborMap): boolean {
    return timeIn(validity, 'validFrom') <= now() + LEEWAY
  }

  isUnexpired(validity: CborMap): boolean {
    return timeIn(validity, 'validUntil') > now() - LEEWAY
  }

  claimsIn(namespaces: CborMap, mso: CborMap): Json {
    ensure(mso.get('digestAlgorithm') === 'SHA-256', `the digests are made with ${mso.get('digestAlgorithm')}`)
    const signed = mapOf(mso.get('valueDigests'), 'valueDigests')
    const entries = [...namespaces].map(([namespace, items]) => {
      const elements = listOf(items).map(elementOf)
      const digests = mapOf(signed.get(namespace), `the digests of ${namespace}`)
      ensure(this.areSigned(elements, digests), 'an element does not have the digest that the MSO gives')
      return [namespace, Object.fromEntries(elements.map(({ name, value }) => [name, value]))]
    })
    return Object.fromEntries(entries)
  }

  /** The MSO also has the digests of the elements that the holder keeps back. */
  areSigned(elements: Element[], digests: CborMap): boolean {
    return elements.every(({ digest, digestId }) => digest.equals(bytesOf(digests.get(digestId), 'a digest')))
  }
}
