import { readFileSync } from 'node:fs'
import { request } from 'node:https'
import { text } from 'node:stream/consumers'
import type { Settings } from './settings.ts'

export interface Call {
  method?: string
  headers?: Record<string, string>
  body?: string
}

/** Node's `fetch` can neither present a certificate nor be given a CA. */
export function call(url: string, { body, ...init }: Call, { caFile, certFile, keyFile }: Settings): Promise<Response> {
  if (!certFile || !url.startsWith('https:')) return fetch(url, { ...init, body })
  const [ca, cert, key] = [caFile, certFile, keyFile].map((file) => readFileSync(file as string))
  return new Promise((resolve, reject) => {
    const outgoing = request(url, { ...init, ca, cert, key, agent: false }, (incoming) => {
      const headers = incoming.headers as Record<string, string>
      text(incoming).then((answer) => resolve(new Response(answer, { status: incoming.statusCode, headers })), reject)
    })
    outgoing.on('error', reject).end(body)
  })
}
