import { createPrivateKey, createPublicKey, type KeyObject } from 'node:crypto'
import type { JWK } from 'jose'
import { membersOf } from '../../base/members.ts'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import { parseDataFile } from '../files/data-file.ts'
import { readTextFile } from '../files/text-file.ts'

const MAX_KEY_BYTES = 2 ** 20

/** Each key of a JWKS, a single JWK, or the text of a PEM file. */
function keysIn(text: string, name: string): (JWK | string)[] {
  if (text.includes('-----BEGIN')) return [text]
  const value = membersOf(parseDataFile(text, name, 'json').value)
  const keys = (Array.isArray(value.keys) ? value.keys : [value]).filter((key) => typeof key?.kty === 'string')
  if (keys.length > 0) return keys
  throw new SetupError(`${name} holds no key. Give a JWKS, a JWK or a PEM file.`)
}

async function download(url: string): Promise<string> {
  const response = await fetch(url, { signal: AbortSignal.timeout(10_000) })
  if (!response.ok) throw new Error(`it answered ${response.status}`)
  const chunks: Uint8Array[] = []
  let size = 0
  for await (const chunk of response.body ?? []) {
    size += chunk.length
    if (size > MAX_KEY_BYTES) throw new Error('it is over 1 MiB')
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString()
}

function explained<T>(name: string, kind: string, read: () => T): T {
  try {
    return read()
  } catch (error) {
    throw error instanceof SetupError
      ? error
      : new SetupError(`${name} holds no usable ${kind} key: ${messageOf(error)}`)
  }
}

export async function readPublicKeys(source: string): Promise<JWK[]> {
  const text = /^https?:\/\//.test(source)
    ? await download(source).catch((error) => {
        throw new SetupError(
          `Cannot fetch ${source}: ${messageOf(error.cause ?? error)}. Save the JWKS to a file and give that.`,
        )
      })
    : readTextFile(source, MAX_KEY_BYTES)
  return explained(source, 'public', () =>
    keysIn(text, source).map((key) => (typeof key === 'string' ? createPublicKey(key).export({ format: 'jwk' }) : key)),
  )
}

export function readPrivateKeys(file: string): KeyObject[] {
  const keys = keysIn(readTextFile(file, MAX_KEY_BYTES), file)
  return explained(file, 'private', () =>
    keys.map((key) => createPrivateKey(typeof key === 'string' ? key : { key: { ...key }, format: 'jwk' })),
  )
}
