import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import { dropIdleConnections, sendRequest } from '../../mock-op/http/http-request.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import { secondIssuer } from '../../mock-op/provider/urls.ts'
import { isGatewayError } from '../../suites/kit/outcome.ts'
import { addressOf, type Target } from '../config/target.ts'
import { type Command, surroundingsOf } from './command.ts'
import type { Credentials, TlsFiles } from './hand-over.ts'
import { RpLog } from './log.ts'
import { ProcessGroup } from './process-group.ts'

export class StartTimeout extends SetupError {}

const POLL_MS = 20
const PORT_RELEASE_MS = 5000

function isListening(url: string): Promise<boolean> {
  return new Promise((settle) => {
    const socket = connect({ ...addressOf(url), timeout: 1000 })
    const end = (listening: boolean) => (): void => {
      socket.destroy()
      settle(listening)
    }
    socket.once('connect', end(true)).once('error', end(false)).once('timeout', end(false))
  })
}

/** Starts, stops and watches the RP. An RP that someone else runs is only waited for. */
export class RpLifecycle {
  #onSpawn?: () => void
  readonly log = new RpLog()
  /** How long the first start took. */
  startMs?: number
  /** Waits for what must work besides the ready URL. */
  afterStart?: () => Promise<unknown>
  /** Told as each start begins. */
  onStart?: () => void
  /** What the RP was told at its last start. */
  credentials?: Credentials
  /** Resolves once the RP has a process. */
  readonly spawned = new Promise<void>((resolve) => {
    this.#onSpawn = resolve
  })
  readonly #target: Target
  readonly #op: MockOp
  readonly #files: TlsFiles
  readonly #signal: AbortSignal
  #group?: ProcessGroup
  #stopFunction?: () => unknown
  #leftRunning = false

  constructor(target: Target, op: MockOp, files: TlsFiles, signal: AbortSignal) {
    this.#target = target
    this.#op = op
    this.#files = files
    this.#signal = signal
  }

  /** A command such as `docker compose up -d` leaves an RP that we cannot stop. */
  get restartable(): boolean {
    return this.#target.start !== undefined && !this.#leftRunning
  }

  /** How the RP ended, if it did without being asked to. */
  get crash(): string | undefined {
    const ending = this.#group?.ending
    return ending && !ending.clean ? `The RP ${ending.text}.` : undefined
  }

  async start({
    issuer = this.#target.issuer,
    timeoutMs = this.#target.timeoutsMs.start,
    files = this.#files,
  } = {}): Promise<void> {
    const { start, client } = this.#target
    if (!start) return this.#waitForRunningRp(timeoutMs)
    if (this.#leftRunning) return
    this.onStart?.()
    await this.stop()
    this.#signal.throwIfAborted()
    await this.#op.forgetClientKeys()
    const began = performance.now()
    const credentials = {
      ...this.#files,
      ...files,
      issuer,
      clientId: client.client_id,
      clientSecret: client.client_secret,
      resource: this.#op.resourceUrl,
      secondIssuer: this.#op.features.secondProvider ? secondIssuer(issuer) : undefined,
      ...this.#target.handed,
    }
    this.credentials = credentials
    if (typeof start === 'function') {
      this.#stopFunction = await (async () => start(credentials))().catch((error) => {
        throw new SetupError(`The RP did not start: ${messageOf(error)}`)
      })
    } else await this.#run(start, credentials, timeoutMs)
    await this.afterStart?.()
    this.startMs ??= performance.now() - began
  }

  async stop(): Promise<void> {
    const [group, stopFunction] = [this.#group, this.#stopFunction]
    this.#group = undefined
    this.#stopFunction = undefined
    await Promise.all([group?.stop(), stopFunction?.()])
    if (group || stopFunction) dropIdleConnections()
  }

  async #run(start: Command, credentials: Credentials, timeoutMs: number): Promise<void> {
    const { directory, homeUrl } = this.#target
    const { command, readyUrl = new URL('/', homeUrl).href } = start
    const surroundings = surroundingsOf(start, directory, credentials)
    await this.#waitForFreePort(readyUrl)
    this.#signal.throwIfAborted()
    const group = new ProcessGroup(command, surroundings, this.log)
    this.#group = group
    this.#onSpawn?.()
    for (const deadline = Date.now() + timeoutMs; ; await sleep(POLL_MS)) {
      this.#signal.throwIfAborted()
      const response = await sendRequest({ url: readyUrl, timeoutMs: Math.min(timeoutMs, 5000) }).catch(() => undefined)
      if (response && !isGatewayError(response.status)) break
      const { ending } = group
      if (!(ending && !ending.clean) && Date.now() < deadline) continue
      await this.stop()
      throw new (ending ? SetupError : StartTimeout)(
        ending
          ? `The RP did not start: \`${command}\` ${ending.text} before ${readyUrl} answered.`
          : `The RP did not start: ${readyUrl} gave no answer in ${timeoutMs / 1000} s. Check "start.readyUrl", or raise "timeouts.start".`,
      )
    }
    this.#leftRunning = group.ending?.clean === true && !group.signal(0)
  }

  /** An RP that needs the OP to start can be started by hand, or by its supervisor, once the OP is up. */
  async #waitForRunningRp(timeoutMs: number): Promise<void> {
    const url = this.#target.entryUrl
    if (this.startMs !== undefined) return
    for (const deadline = Date.now() + timeoutMs; !(await isListening(url)); await sleep(5 * POLL_MS)) {
      this.#signal.throwIfAborted()
      if (Date.now() < deadline) continue
      throw new SetupError(
        `The RP is not running: nothing answered at ${new URL(url).origin} in ${timeoutMs / 1000} s. Start it, or add "start" to the config. ` +
          'If it needs the OP in order to start, raise "timeouts.start" and start it while the run waits.',
      )
    }
    this.startMs = 0
  }

  /** Whatever answers there now is not the RP that we are about to start, and must not be scored in its place. */
  async #waitForFreePort(readyUrl: string): Promise<void> {
    const deadline = Date.now() + (this.startMs === undefined ? 0 : PORT_RELEASE_MS)
    while (await isListening(readyUrl)) {
      if (Date.now() >= deadline) {
        throw new SetupError(
          `Port ${addressOf(readyUrl).port} is in use before the RP is started. Stop what uses it, or remove "start" to test what runs there.`,
        )
      }
      await sleep(POLL_MS)
    }
  }
}
