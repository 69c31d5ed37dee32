import { readFileSync } from 'node:fs'
import { type RequestOptions, request } from 'node:https'
import { text } from 'node:stream/consumers'
import type { Settings } from '../settings.ts'

export interface Call {
  method?: string
  headers?: Record<string, string>
  body?: string
}

type TlsFiles = Pick<Settings, 'caFile' | 'certFile' | 'keyFile'>

/** Node's `fetch` can neither present a certificate nor be given a CA. */
export class Http {
  readonly #settings: TlsFiles

  constructor(settings: TlsFiles) {
    this.#settings = settings
  }

  fetch(url: string, call: Call = {}): Promise<Response> {
    if (!this.#settings.caFile || !url.startsWith('https:')) return fetch(url, call)
    const { body, ...init } = call
    return new Promise((resolve, reject) => {
      const outgoing = request(url, { ...init, ...this.tlsFor(call) }, (incoming) => {
        const headers = Object.entries(incoming.headers).map(([name, value]): [string, string] => [name, String(value)])
        text(incoming).then(
          (answer) => resolve(new Response(answer || null, { status: incoming.statusCode, headers })),
          reject,
        )
      })
      outgoing.on('error', reject).end(body)
    })
  }

  tlsFor(_call: Call): RequestOptions {
    const { caFile, certFile, keyFile } = this.#settings
    const [ca, cert, key] = [caFile, certFile, keyFile].map((file) => file && readFileSync(file))
    return { ca, cert, key, agent: false }
  }
}
