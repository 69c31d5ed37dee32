import { CompactEncrypt, compactDecrypt, importJWK, type JWK } from 'jose'
import { membersOf } from '../../base/members.ts'
import { messageOf } from '../../base/setup-error.ts'
import { readBody } from '../http/request-body.ts'
import type { Claims } from '../messages/messages.ts'
import type { KeyPair } from '../tokens/keys.ts'
import { type Call, Refusal, shown } from './call.ts'

const ALGS = ['ECDH-ES', 'ECDH-ES+A128KW', 'ECDH-ES+A256KW', 'RSA-OAEP-256']
const ENCS = ['A128GCM', 'A256GCM', 'A128CBC-HS256', 'A256CBC-HS512']

export const encryptionMetadata = ({ jwk }: KeyPair): Claims => ({
  credential_request_encryption: {
    jwks: { keys: [{ ...jwk, use: 'enc', alg: 'ECDH-ES' }] },
    enc_values_supported: ENCS,
    encryption_required: true,
  },
  credential_response_encryption: { alg_values_supported: ALGS, enc_values_supported: ENCS, encryption_required: true },
})

async function decrypted({ issuance, encryptionKey }: Call, jwe: string): Promise<string> {
  const allowed = { keyManagementAlgorithms: ['ECDH-ES'], contentEncryptionAlgorithms: ENCS }
  const { plaintext, protectedHeader } = await compactDecrypt(jwe, encryptionKey.privateKey, allowed)
  const { kid } = protectedHeader
  issuance.expect('encryption', kid === encryptionKey.kid, `The kid of the encrypted request is ${shown(kid)}.`)
  return Buffer.from(plaintext).toString()
}

/** The members of a request to the credential endpoint or the deferred one. */
export async function readRequest(call: Call): Promise<Claims> {
  const { ctx, issuance } = call
  const body = await readBody(ctx.req)
  const isEncrypted = ctx.is('application/jwt')
  if (issuance.settings.requiresEncryption)
    issuance.expect('encryption', isEncrypted, 'The request is not encrypted, which the metadata requires.')
  issuance.expect('identifier', isEncrypted || ctx.is('json'), `The type of the request is ${shown(ctx.request.type)}.`)
  try {
    return membersOf(JSON.parse(isEncrypted ? await decrypted(call, body) : body))
  } catch (error) {
    const problem = `The request cannot be read: ${messageOf(error)}`
    issuance.expect('encryption', !isEncrypted, `${problem}.`)
    throw new Refusal('invalid_credential_request', problem)
  }
}

async function encrypted(response: Claims, jwk: JWK, enc: string): Promise<string> {
  const { alg = '', kid } = jwk
  if (!ALGS.includes(alg)) throw new Error(`the alg of its jwk is ${shown(jwk.alg)}`)
  if (!ENCS.includes(enc)) throw new Error('its enc is not one that the metadata lists')
  return new CompactEncrypt(Buffer.from(JSON.stringify(response)))
    .setProtectedHeader({ alg, enc, kid })
    .encrypt(await importJWK(jwk))
}

/** Answers in the form that the request asks for. */
export async function writeResponse({ ctx, issuance }: Call, request: Claims, response: Claims): Promise<void> {
  const { credential_response_encryption: asked } = request
  if (issuance.settings.requiresEncryption)
    issuance.expect(
      'encryption',
      asked,
      'The request has no credential_response_encryption, which the metadata requires.',
    )
  ctx.body = response
  if (!asked) return
  const { jwk, enc } = membersOf(asked)
  ctx.body = await encrypted(response, membersOf(jwk), String(enc)).catch((error) => {
    const problem = `The credential_response_encryption cannot be used: ${messageOf(error)}`
    issuance.expect('encryption', false, `${problem}.`)
    throw new Refusal('invalid_encryption_parameters', problem)
  })
  ctx.type = 'application/jwt'
}
