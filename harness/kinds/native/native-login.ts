import { setTimeout as sleep } from 'node:timers/promises'
import { codeOf } from '../../../base/setup-error.ts'
import { type HttpRequest, type HttpResponse, sendRequest } from '../../../mock-op/http/http-request.ts'
import { clock } from '../../../mock-op/state/events.ts'
import type { Login } from '../../../mock-op/state/login.ts'
import { shortened } from '../../../reports/plain-text.ts'
import { isLoopback } from '../../config/target.ts'
import type { Site } from '../../site/site.ts'
import type { Launch } from './launch.ts'
import { type Habits, outcomeOf, type Progress } from './outcome.ts'

/** The stand-in's two pages. Nothing is sent there. */
export const START_URL = 'http://native.invalid/start'
export const RESULT_URL = 'http://native.invalid/outcome'
export const SIGNED_IN = 'It signed the user in.'

const POLL_MS = 10
/** An app may print its URL just before it listens. */
const LISTEN_WAIT_MS = 2000

const page = (status: number, body: string): HttpResponse => ({
  status,
  body,
  headers: { 'content-type': 'text/plain' },
})

/** Only those that have ended, since output comes in pieces. */
const urlsIn = (text: string): URL[] =>
  (text.match(/https?:\/\/[^\s"'<>]+(?=[\s"'<>])/g) ?? []).flatMap((url) => URL.parse(url) ?? [])

function describe({ ending, output }: Progress): string {
  const lines = output.split('\n').filter((line) => line.trim() !== '' && !/client_id=|^\s+at /.test(line))
  const said = lines.findLast((line) => /error|fail|invalid|denied/i.test(line)) ?? lines.at(-1)
  return `the app ${ending?.text ?? 'is still running'}${said ? `, and printed "${shortened(said.trim(), 200)}"` : ''}`
}

/**
 * One login of a native app, as the pages of a web app: one that starts it and goes on to its URL, and one that shows
 * the outcome. So it meets the same proofs.
 */
export class NativeLogin {
  /** The OP's, once the tab has its cookie. */
  login?: Login
  readonly #site: Site
  readonly #habits: Habits
  readonly #begin: () => Promise<Launch>
  #launch?: Launch
  #callback?: { at: number; status?: number }

  constructor(site: Site, habits: Habits, begin: () => Promise<Launch>) {
    this.#site = site
    this.#habits = habits
    this.#begin = begin
  }

  transport = (request: HttpRequest): Promise<HttpResponse> => {
    if (request.url === START_URL) return this.#start()
    if (request.url === RESULT_URL) return this.#result()
    const url = new URL(request.url)
    if (this.#isOps(url)) return sendRequest(request)
    // An app may send the browser on to a page of its vendor's.
    return isLoopback(url.hostname) ? this.#callApp(request) : Promise.resolve(page(200, 'This page was not loaded.'))
  }

  /** An app may answer the callback first, and only then go to the OP. */
  async awaitRedemption(): Promise<void> {
    if (!this.#callback) return
    await this.#until(this.#site.target.timeoutsMs.page, async () => {
      const { ending, quietMs } = await this.progress()
      // One that is refused there may try again, with another form of its credentials.
      const isAnswered = this.login?.log.since().some(({ endpoint, error }) => endpoint === 'token' && !error)
      return ending || isAnswered || quietMs > this.#habits.quietMs ? true : undefined
    })
  }

  async stop(): Promise<void> {
    await this.#launch?.stop()
  }

  async progress(): Promise<Progress> {
    const ending = await this.#launch?.ending()
    const { output = '', printedAt = 0 } = this.#launch ?? {}
    const events = this.login?.log.since() ?? []
    const redeemedAt = events.find(({ endpoint }) => endpoint === 'token')?.at
    return {
      output,
      ending,
      quietMs: clock() - Math.max(printedAt, this.#callback?.at ?? 0, events.at(-1)?.at ?? 0),
      hasRedeemed: redeemedAt !== undefined,
      hasSpokenSince: printedAt > (redeemedAt ?? 0) || (this.#callback?.status ?? 0) >= 400,
    }
  }

  #isOps({ origin }: URL): boolean {
    const { issuer, secureIssuer } = this.#site.op
    return [issuer, secureIssuer].some((own) => new URL(own).origin === origin)
  }

  async #until<T>(limitMs: number, look: () => Promise<T | undefined>): Promise<T | undefined> {
    const { signal } = this.#site
    for (const deadline = Date.now() + limitMs; ; await sleep(POLL_MS, undefined, { signal })) {
      const found = await look()
      if (found !== undefined || Date.now() >= deadline) return found
    }
  }

  async #start(): Promise<HttpResponse> {
    await this.stop()
    const launch = await this.#begin()
    this.#launch = launch
    const { start, page: stepMs } = this.#site.target.timeoutsMs
    const found = await this.#until(this.#site.driver.calibrating ? start : stepMs, async () => {
      const ending = await launch.ending()
      const opened = urlsIn(launch.opened).find((url) => this.#isOps(url) || isLoopback(url.hostname))
      const printed = urlsIn(`${launch.opened}${launch.output}`).find((url) => url.searchParams.has('client_id'))
      return ending ? 'ended' : (opened ?? printed)
    })
    if (found === undefined) throw new Error(`No URL to open came: ${describe(await this.progress())}`)
    if (found === 'ended') return page(401, describe(await this.progress()))
    return { status: 303, body: '', headers: { location: found.href } }
  }

  async #callApp(request: HttpRequest): Promise<HttpResponse> {
    // Or its server would wait for this connection before it lets the app exit.
    const closing = { ...request, headers: { ...request.headers, connection: 'close' } }
    const response = await this.#until(LISTEN_WAIT_MS, () =>
      sendRequest(closing).catch(async (error) => {
        const isFirst = !this.#callback
        if (codeOf(error) === 'ECONNREFUSED' && isFirst) return undefined
        if (!['ECONNRESET', 'ECONNREFUSED'].includes(codeOf(error) ?? '')) throw error
        // It may exit, or stop listening, as soon as it has the callback.
        return page(200, 'The app closed the connection.')
      }),
    )
    if (!response) throw new Error('nothing listens there')
    if (this.login?.log.since().some(({ sent }) => sent.length > 0))
      this.#callback = { at: clock(), status: response.status }
    return response
  }

  async #result(): Promise<HttpResponse> {
    if (!this.#launch) return page(401, 'The app was not started.')
    const outcome = await this.#until(this.#site.target.timeoutsMs.page, async () =>
      outcomeOf(await this.progress(), this.#habits),
    )
    const progress = await this.progress()
    const unused =
      progress.ending || progress.hasRedeemed
        ? ''
        : `, with no request for tokens after its ${this.#callback?.status} to the callback`
    if (outcome === 'signed-out') return page(401, describe(progress) + unused)
    if (outcome === 'signed-in') return page(200, `${describe(progress)}\n${SIGNED_IN}\n${progress.output}`)
    throw new Error(`The login ended neither as a valid one does nor as a failed one: ${describe(progress)}`)
  }
}
