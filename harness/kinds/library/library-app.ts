import { randomBytes } from 'node:crypto'
import { inspect } from 'node:util'
import { within } from '../../../base/deadline.ts'
import { messageOf } from '../../../base/setup-error.ts'
import { type HttpRequest, type HttpResponse, sendRequest } from '../../../mock-op/http/http-request.ts'
import type { Credentials, StartFunction } from '../../process/hand-over.ts'
import type { WebApp } from '../web/site.ts'

/** An OIDC library, with no web app around it. */
interface Library {
  /** Returns the authorization URL, and whatever `finishLogin` needs of this login: state, nonce, verifier. */
  startLogin(): Promise<{ url: string | URL; checks?: unknown }> | { url: string | URL; checks?: unknown }
  /** Returns the user's claims. To refuse the login, it throws or returns null. */
  finishLogin(callback: Request, checks: unknown): unknown
}

export type LibraryFunction = (setup: Credentials & { redirectUri: string }) => Library | Promise<Library>

const SIGNED_IN = 'The library returned'

const text = (status: number, body: string): HttpResponse => ({
  status,
  body,
  headers: { 'content-type': 'text/plain' },
})

const redirect = (location: string, id: string): HttpResponse => ({
  status: 303,
  body: '',
  headers: { location, 'set-cookie': [`login=${id}; Path=/`] },
})

/**
 * The least of a web app around a library: it keeps the library's checks for each browser, and shows what the
 * library returned. It has no socket, and the http driver calls it directly. So a library meets the same proofs.
 */
export class LibraryApp {
  readonly #setUp: LibraryFunction
  readonly #redirectUri: string
  readonly #origin: string
  readonly #logins = new Map<string, { checks: unknown; user?: string }>()
  #library?: Library

  constructor(setUp: LibraryFunction, redirectUri: string) {
    this.#setUp = setUp
    this.#redirectUri = redirectUri
    this.#origin = new URL(redirectUri).origin
  }

  get app(): WebApp {
    return {
      login: { url: `${this.#origin}/library/start` },
      signedIn: { url: `${this.#origin}/library/result`, text: SIGNED_IN },
      hasPages: false,
    }
  }

  /** Setting the library up anew stands for a restart. */
  start: StartFunction = async (credentials) => {
    const library = await this.#setUp({ ...credentials, redirectUri: this.#redirectUri })
    if (typeof library?.startLogin !== 'function' || typeof library.finishLogin !== 'function') {
      throw new Error('"library" must return an object with the functions startLogin and finishLogin.')
    }
    this.#library = library
    return () => this.#logins.clear()
  }

  transport = (request: HttpRequest): Promise<HttpResponse> => {
    if (new URL(request.url).origin !== this.#origin) return sendRequest(request)
    return within(
      request.timeoutMs,
      this.#answer(request),
      () => new Error(`no answer in ${request.timeoutMs / 1000} s`),
    )
  }

  async #answer({ url, method, headers, body }: HttpRequest): Promise<HttpResponse> {
    const library = this.#library
    if (!library) return text(503, 'The library is not set up.')
    const id = /login=([\w-]+)/.exec(headers?.cookie ?? '')?.[1] ?? ''
    const login = this.#logins.get(id)
    try {
      switch (new URL(url).pathname) {
        case '/library/start': {
          const { url: authorizationUrl, checks } = await library.startLogin()
          const newId = randomBytes(12).toString('base64url')
          this.#logins.set(newId, { checks })
          return redirect(String(authorizationUrl), newId)
        }
        case '/library/result':
          return text(200, login?.user === undefined ? 'No user.' : `${SIGNED_IN} ${login.user}`)
        default: {
          if (!login) return text(400, 'No login was started.')
          const user = await library.finishLogin(new Request(url, { method, headers, body }), login.checks)
          if (user === null || user === false) return text(401, `finishLogin returned ${user}.`)
          login.user = inspect(user, { depth: 4, breakLength: Number.POSITIVE_INFINITY })
          return redirect('/library/result', id)
        }
      }
    } catch (error) {
      return text(401, `The library threw: ${messageOf(error)}`)
    }
  }
}
