import type { IncomingMessage } from 'node:http'
import type { Params } from '../messages/messages.ts'

const MAX_BODY_BYTES = 64 * 1024

export async function readBody(request: IncomingMessage): Promise<string> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of request.iterator({ destroyOnReturn: false })) {
    size += chunk.length
    if (size > MAX_BODY_BYTES) {
      throw Object.assign(new Error(`the request body is over ${MAX_BODY_BYTES / 1024} KiB`), { status: 413 })
    }
    chunks.push(chunk)
  }
  return Buffer.concat(chunks).toString()
}

/** The members that hold a value, as strings. */
export const asParams = (members: object | undefined): Params =>
  Object.fromEntries(
    Object.entries(members ?? {}).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]])),
  )
