import { constants, generateKeyPairSync, privateDecrypt } from 'node:crypto'
import { compactDecrypt } from 'jose'
import { expect, test } from 'vitest'
import { ENCRYPTION_ENCS } from '../messages/client.ts'
import { encryptWithRsa15 } from './rsa1-5.ts'

const { publicKey, privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 })

// jose has no RSA1_5, so the header says dir, and jose is handed the key from inside the padding.
test.each(ENCRYPTION_ENCS)('jose opens the content under %s', async (enc) => {
  const parts = encryptWithRsa15('a.signed.token', { enc, alg: 'dir' }, publicKey).split('.')
  const padded = privateDecrypt(
    { key: privateKey, padding: constants.RSA_NO_PADDING },
    Buffer.from(parts[1], 'base64url'),
  )
  expect([...padded.subarray(0, 2)]).toEqual([0, 2])
  const { plaintext } = await compactDecrypt(parts.with(1, '').join('.'), padded.subarray(padded.indexOf(0, 2) + 1))
  expect(Buffer.from(plaintext).toString()).toBe('a.signed.token')
})
