import { createHash, type KeyObject, randomBytes, sign } from 'node:crypto'
import { encode, Tagged } from 'cborg'
import { describeChain } from '../credentials/sd-jwt.ts'
import type { Claims } from '../messages/messages.ts'
import type { KeyPair } from '../tokens/keys.ts'
import { PORTRAIT } from './claims.ts'
import type { MdocDraft, Transcript } from './messages.ts'

type Element = MdocDraft['elements'][number]

/** The labels of RFC 9052 and RFC 9360, and the tags of RFC 8949 and RFC 8943. */
const COSE = { alg: 1, es256: -7, x5chain: 33 }
const TAG = { dateTime: 0, embedded: 24, fullDate: 1004 }

const sha256 = (bytes: Uint8Array): Uint8Array => createHash('sha256').update(bytes).digest()
const embedded = (value: unknown): Tagged => new Tagged(TAG.embedded, encode(value))
const dateTime = (seconds: number): Tagged =>
  new Tagged(TAG.dateTime, new Date(seconds * 1000).toISOString().replace('.000', ''))

function asCbor(value: unknown): unknown {
  if (value === PORTRAIT) return Buffer.from(PORTRAIT, 'base64')
  return typeof value === 'string' && /^\d{4}-\d\d-\d\d$/.test(value) ? new Tagged(TAG.fullDate, value) : value
}

/** A COSE_Sign1 that leaves its payload out is given it as `detached`. */
function sign1(
  key: KeyObject,
  payload: Uint8Array,
  { chain = [], detached = false }: { chain?: string[]; detached?: boolean },
): unknown[] {
  const protectedHeader = encode(new Map([[COSE.alg, COSE.es256]]))
  const signed = encode(['Signature1', protectedHeader, new Uint8Array(), payload])
  const certificates = chain.map((der) => Buffer.from(der, 'base64'))
  const header = new Map(chain.length > 0 ? [[COSE.x5chain, chain.length > 1 ? certificates : certificates[0]]] : [])
  return [
    protectedHeader,
    header,
    detached ? null : payload,
    sign('sha256', signed, { key, dsaEncoding: 'ieee-p1363' }),
  ]
}

/** An EC2 key on P-256. */
const coseKey = ({ jwk: { x = '', y = '' } }: KeyPair): Map<number, unknown> =>
  new Map<number, unknown>([
    [1, 2],
    [-1, 1],
    [-2, Buffer.from(x, 'base64url')],
    [-3, Buffer.from(y, 'base64url')],
  ])

/** OpenID4VP B.2.6. */
function sessionTranscript({ verifier, nonce, thumbprint, responseUri }: Transcript): unknown[] {
  const info = [verifier, nonce, thumbprint ? Buffer.from(thumbprint, 'base64url') : null]
  const [name, signed] = responseUri ? ['OpenID4VPHandover', [...info, responseUri]] : ['OpenID4VPDCAPIHandover', info]
  return [null, null, [name, sha256(encode(signed))]]
}

function issuerSigned({ elements, mso, signer, holder }: MdocDraft): unknown {
  const nameSpaces = new Map<string, Tagged[]>()
  const valueDigests = new Map<string, Map<number, Uint8Array>>()
  for (const [digestID, { namespace, name, value, signedValue = value, isWithheld }] of elements.entries()) {
    const random = randomBytes(16)
    const item = (of: unknown): Tagged =>
      embedded({ digestID, random, elementIdentifier: name, elementValue: asCbor(of) })
    const digest = mso.hasFillerDigests ? new Uint8Array(32) : sha256(encode(item(signedValue)))
    valueDigests.set(namespace, (valueDigests.get(namespace) ?? new Map()).set(digestID, digest))
    if (!isWithheld) nameSpaces.set(namespace, [...(nameSpaces.get(namespace) ?? []), item(value)])
  }
  const payload = embedded({
    version: '1.0',
    digestAlgorithm: 'SHA-256',
    valueDigests,
    deviceKeyInfo: { deviceKey: coseKey(holder) },
    docType: mso.docType,
    validityInfo: {
      signed: dateTime(mso.signed),
      validFrom: dateTime(mso.validFrom),
      validUntil: dateTime(mso.validUntil),
    },
  })
  return { ...(nameSpaces.size > 0 && { nameSpaces }), issuerAuth: sign1(signer.privateKey, encode(payload), signer) }
}

function deviceSigned({ docType, device }: MdocDraft): object {
  const nameSpaces = embedded({})
  if (device === 'absent') return {}
  if (device === 'empty') return { deviceSigned: { nameSpaces, deviceAuth: {} } }
  const signed = embedded(['DeviceAuthentication', sessionTranscript(device.transcript), docType, nameSpaces])
  const deviceSignature = sign1(device.key.privateKey, encode(signed), { detached: true })
  return { deviceSigned: { nameSpaces, deviceAuth: { deviceSignature } } }
}

/** A DeviceResponse, in base64url. */
export function sealMdoc(draft: MdocDraft): string {
  const document = { docType: draft.docType, issuerSigned: issuerSigned(draft), ...deviceSigned(draft) }
  return Buffer.from(encode({ version: '1.0', documents: [document], status: 0 })).toString('base64url')
}

const elementField = ({ namespace, name, value, signedValue, isWithheld }: Element): [string, unknown][] => [
  [`${namespace} ${name}`, isWithheld ? 'withheld: only its digest is there' : value],
  [`mso.digest of ${name}`, `that of ${JSON.stringify(signedValue ?? value)}`],
]

export function mdocFields({ docType, elements, mso, signer, holder, device }: MdocDraft): Claims {
  const proof = typeof device === 'string' ? undefined : device
  const transcript = Object.entries(proof?.transcript ?? {}).filter(([, value]) => value !== undefined)
  return {
    docType,
    ...Object.fromEntries(elements.flatMap(elementField)),
    'mso.digests': mso.hasFillerDigests ? 'zero bytes' : 'SHA-256',
    'mso.docType': mso.docType,
    'mso.signed': dateTime(mso.signed).value,
    'mso.validFrom': dateTime(mso.validFrom).value,
    'mso.validUntil': dateTime(mso.validUntil).value,
    x5chain: describeChain(signer.chain),
    signature: `made with ${signer.label}`,
    deviceSignature: proof ? `made with ${proof.key === holder ? 'the key in the MSO' : 'another key'}` : device,
    ...Object.fromEntries(transcript.map(([name, value]) => [`transcript.${name}`, value])),
  }
}
