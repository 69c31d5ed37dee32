import { sendRequest } from './http-request.ts'

export type Fetch = (url: string | URL | Request, init?: RequestInit) => Promise<Response>

/** The OP's only way out. It reaches the target's origins and nothing else, and follows no redirect. */
export function fetchLimitedTo(origins: () => string[], timeoutMs: number, send = sendRequest): Fetch {
  return async (target, init) => {
    const url = new URL(target instanceof Request ? target.url : target)
    if (!origins().includes(url.origin)) throw new Error(`${url.origin} is not one of the target's origins`)
    const { status, headers, body } = await send({
      url: url.href,
      method: init?.method,
      headers: Object.fromEntries(new Headers(init?.headers)),
      body: init?.body?.toString(),
      timeoutMs,
    })
    return new Response(body || null, { status, headers: { 'content-type': headers['content-type'] ?? '' } })
  }
}

/** The origins of every URL in the client's metadata. */
export const originsOf = (client: object): string[] =>
  Object.entries(client)
    .filter(([name]) => /_(uris?|endpoint)$/.test(name))
    .flatMap(([, urls]) => [urls].flat())
    .flatMap((url) => URL.parse(String(url))?.origin ?? [])
