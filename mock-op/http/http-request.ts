import { Agent as HttpAgent, request as httpRequest, type IncomingHttpHeaders } from 'node:http'
import { Agent as HttpsAgent, request as httpsRequest } from 'node:https'
import { isIP } from 'node:net'

export interface Address {
  host: string
  port: number
}

export interface HttpRequest {
  url: string
  method?: string
  headers?: Record<string, string>
  body?: string
  timeoutMs: number
  /** Connect here, whatever host the URL names. */
  via?: Address
  clientCertificate?: { cert: string; key: string }
}

export interface HttpResponse {
  status: number
  headers: IncomingHttpHeaders
  body: string
}

const MAX_RESPONSE_BYTES = 8 * 1024 * 1024
// Idle sockets close well before a server would close them under a request.
const pool = { keepAlive: true, timeout: 1000 }
const agents = { http: new HttpAgent(pool), https: new HttpsAgent(pool) }

/** Forgets idle connections, which die with a server that is being stopped. */
export function dropIdleConnections(): void {
  for (const agent of Object.values(agents)) {
    for (const socket of Object.values(agent.freeSockets).flat()) socket?.destroy()
  }
}

/**
 * One request, with no redirects and with limits on time and size. Unlike `fetch` it can send a browser's
 * headers, take a route and present a certificate. It accepts any server certificate: test RPs sign their own.
 */
export function sendRequest(request: HttpRequest): Promise<HttpResponse> {
  const url = new URL(request.url)
  const secure = url.protocol === 'https:'
  const hostname = url.hostname.replace(/^\[|\]$/g, '')
  // Cases send the browser to such a host. No resolver is asked, since none knows it.
  if (!request.via && hostname.endsWith('.invalid')) return Promise.reject(new Error(`there is no host ${hostname}`))
  return new Promise((resolve, reject) => {
    const outgoing = (secure ? httpsRequest : httpRequest)({
      agent: secure ? agents.https : agents.http,
      host: request.via?.host ?? hostname,
      port: request.via?.port ?? url.port,
      servername: isIP(hostname) ? '' : hostname,
      path: url.pathname + url.search,
      method: request.method ?? 'GET',
      headers: { host: url.host, ...request.headers },
      maxHeaderSize: 256 * 1024,
      rejectUnauthorized: false,
      ...request.clientCertificate,
    })
    const fail = (error: Error): void => {
      clearTimeout(timer)
      reject(error)
      outgoing.destroy()
    }
    const timer = setTimeout(() => fail(new Error(`no answer in ${request.timeoutMs / 1000} s`)), request.timeoutMs)
    outgoing.on('error', fail)
    outgoing.on('response', (incoming) => {
      const chunks: Buffer[] = []
      let size = 0
      incoming.on('error', fail)
      incoming.on('data', (chunk: Buffer) => {
        size += chunk.length
        if (size > MAX_RESPONSE_BYTES) fail(new Error(`the response is over ${MAX_RESPONSE_BYTES / 2 ** 20} MiB`))
        else chunks.push(chunk)
      })
      incoming.on('end', () => {
        clearTimeout(timer)
        resolve({ status: incoming.statusCode ?? 0, headers: incoming.headers, body: Buffer.concat(chunks).toString() })
      })
    })
    outgoing.end(request.body)
  })
}
