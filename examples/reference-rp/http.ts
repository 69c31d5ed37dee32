import { readFileSync } from 'node:fs'
import { request } from 'node:https'
import { text } from 'node:stream/consumers'
import type { TLSSocket } from 'node:tls'
import type { Settings } from './settings.ts'

export interface Call {
  method?: string
  headers?: Record<string, string>
  body?: string
}

/** The complaints about a certificate that each flaw waves through. */
const OVERLOOKED: Record<string, RegExp> = {
  'tls-unchecked': /./,
  'tls-host-unchecked': /ALTNAME/,
  'tls-expiry-unchecked': /EXPIRED/,
}

/** Node's `fetch` can neither present a certificate nor be given a CA. */
export function call(url: string, { body, ...init }: Call, settings: Settings): Promise<Response> {
  const { caFile, certFile, keyFile, flaws = [] } = settings
  if (!caFile || !url.startsWith('https:')) return fetch(url, { ...init, body })
  const [ca, cert, key] = [caFile, certFile, keyFile].map((file) => file && readFileSync(file))
  const isTokenRequest = flaws.includes('tls-unchecked-for-tokens') && init.method === 'POST'
  const overlooked = isTokenRequest ? /./ : flaws.map((flaw) => OVERLOOKED[flaw]).find(Boolean)
  return new Promise((resolve, reject) => {
    const options = { ...init, ca, cert, key, agent: false, rejectUnauthorized: !overlooked }
    const outgoing = request(url, options, (incoming) => {
      const headers = incoming.headers as Record<string, string>
      text(incoming).then((answer) => resolve(new Response(answer, { status: incoming.statusCode, headers })), reject)
    })
    outgoing.on('error', reject).once('socket', (socket) =>
      socket.once('secureConnect', () => {
        const { authorized, authorizationError } = socket as TLSSocket
        if (authorized || overlooked?.test(String(authorizationError))) outgoing.end(body)
        else outgoing.destroy(new Error(String(authorizationError)))
      }),
    )
  })
}
