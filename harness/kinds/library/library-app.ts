import { randomBytes } from 'node:crypto'
import { inspect } from 'node:util'
import { within } from '../../../base/deadline.ts'
import { messageOf } from '../../../base/setup-error.ts'
import { type HttpRequest, type HttpResponse, sendRequest } from '../../../mock-op/http/http-request.ts'
import { type ClientMetadata, usualGrants } from '../../../mock-op/messages/client.ts'
import type { MockOp } from '../../../mock-op/mock-op.ts'
import { firstRedirectUri } from '../../config/target.ts'
import type { Credentials, StartFunction } from '../../process/hand-over.ts'
import type { WebApp } from '../web/site.ts'

type LoggedOut = { sub?: unknown; sid?: unknown }

/** An OIDC library, with no web app around it. */
interface Library {
  /** Returns the authorization URL, and whatever `finishLogin` needs of this login: state, nonce, verifier. */
  startLogin(): Promise<{ url: string | URL; checks?: unknown }> | { url: string | URL; checks?: unknown }
  /** Returns the user's claims. To refuse the login, it throws or returns null. */
  finishLogin(callback: Request, checks: unknown): unknown
  /** Refreshes what `finishLogin` or the last refresh returned, and returns its successor. To refuse, it throws. */
  refresh?(user: unknown): unknown
  /** Returns the URL of the logout request for that user. */
  startLogout?(user: unknown): Promise<string | URL> | string | URL
  /** Returns the claims of a logout token. To refuse it, it throws. */
  verifyLogoutToken?(token: string): Promise<LoggedOut> | LoggedOut
}

export type LibraryFunction = (setup: Credentials & { redirectUri: string }) => Library | Promise<Library>

/** One browser's login. */
interface Visit {
  checks: unknown
  /** Holds what the library returned. */
  session?: { user: unknown }
}

const BACK_CHANNEL = '/library/back-channel-logout'
const SIGNED_IN = 'The library returned'

const text = (status: number, body: string): HttpResponse => ({
  status,
  body,
  headers: { 'content-type': 'text/plain' },
})

const shown = (user: unknown): string => inspect(user, { depth: 4, breakLength: Number.POSITIVE_INFINITY })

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
  readonly #client: ClientMetadata
  readonly #origin: string
  readonly #logins = new Map<string, Visit>()
  #library?: Library

  constructor(setUp: LibraryFunction, client: ClientMetadata) {
    this.#setUp = setUp
    this.#client = client
    this.#origin = new URL(firstRedirectUri(client)).origin
  }

  /** Once the library is set up, which shows what it can do. */
  async appFor(op: MockOp): Promise<WebApp> {
    const { refresh, startLogout, verifyLogoutToken } = this.#library ?? {}
    if (verifyLogoutToken) await op.register({ ...op.client, backchannel_logout_uri: `${this.#origin}${BACK_CHANNEL}` })
    if (refresh) await op.register({ grant_types: usualGrants(op.client), ...op.client })
    const page = (name: string): { url: string } => ({ url: `${this.#origin}/library/${name}` })
    return {
      login: page('start'),
      signedIn: { ...page('result'), text: SIGNED_IN },
      refresh: refresh && page('refresh'),
      logout: startLogout && page('logout'),
      hasPages: false,
    }
  }

  /** Setting the library up anew stands for a restart. */
  start: StartFunction = async (credentials) => {
    const library = await this.#setUp({ ...credentials, redirectUri: firstRedirectUri(this.#client) })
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
          return text(200, login?.session ? `${SIGNED_IN} ${shown(login.session.user)}` : 'No user.')
        case '/library/refresh':
          if (login?.session) login.session.user = await library.refresh?.(login.session.user)
          return redirect('/library/result', id)
        case '/library/logout': {
          const logoutUrl = await library.startLogout?.(login?.session?.user)
          this.#logins.delete(id)
          return redirect(String(logoutUrl), id)
        }
        case BACK_CHANNEL:
          return await this.#onLogoutToken(library, new URLSearchParams(body).get('logout_token') ?? '')
        default: {
          if (!login) return text(400, 'No login was started.')
          const user = await library.finishLogin(new Request(url, { method, headers, body }), login.checks)
          if (user === null || user === false) return text(401, `finishLogin returned ${user}.`)
          login.session = { user }
          return redirect('/library/result', id)
        }
      }
    } catch (error) {
      return text(401, `The library threw: ${messageOf(error)}`)
    }
  }

  /** The sessions are the stand-in's own. It knows whose each is by the sub and the sid in what the library returned. */
  async #onLogoutToken(library: Library, token: string): Promise<HttpResponse> {
    try {
      const { sub, sid } = (await library.verifyLogoutToken?.(token)) ?? {}
      const name = sid ?? sub
      for (const [id, { session }] of this.#logins)
        if (typeof name === 'string' && shown(session?.user).includes(name)) this.#logins.delete(id)
      return text(200, '')
    } catch (error) {
      return text(400, `The library threw: ${messageOf(error)}`)
    }
  }
}
