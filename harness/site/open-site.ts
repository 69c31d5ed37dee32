import { unlessAborted } from '../../base/deadline.ts'
import { SetupError } from '../../base/setup-error.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import type { StateFolder } from '../../mock-op/state/state-folder.ts'
import type { Target } from '../config/target.ts'
import type { Driver, DriverOptions } from '../drivers/driver.ts'
import { RpLifecycle } from '../process/lifecycle.ts'
import { Steadiness } from '../verdicts/steadiness.ts'
import { connectionProblem, logTail } from './connection-problems.ts'
import { federationStep } from './federation-problems.ts'
import type { Secrets } from './secrets.ts'
import type { Site } from './site.ts'
import { startOp } from './start-op.ts'

export interface SiteOptions {
  state: StateFolder
  seed: number
  secrets: Secrets
  steadiness?: Steadiness
  driver: 'browser' | 'http'
  browser?: string
  headed?: boolean
  trace?: boolean
  signal: AbortSignal
  /** Runs once the OP is up, before the RP is started. */
  onOpReady?(op: MockOp, caFile?: string): void
}

export const driverOptions = ({ issuer, browserRoute, timeoutsMs }: Target, secrets: Secrets): DriverOptions => ({
  issuer,
  route: browserRoute,
  timeoutMs: timeoutsMs.page,
  settleMs: timeoutsMs.settle,
  onCookie: secrets.addCookie,
})

async function openDriver(target: Target, options: SiteOptions, onLost: () => void): Promise<Driver> {
  const common = driverOptions(target, options.secrets)
  if (options.driver === 'http') return (await import('../drivers/http.ts')).httpDriver(common, target.transport)
  const { BrowserDriver } = await import('../drivers/browser.ts')
  return BrowserDriver.launch({
    ...common,
    executable: options.browser,
    headed: options.headed,
    trace: options.trace,
    onLost,
  })
}

/** Starts the OP, the RP and the driver, and stops them all however `use` ends. */
export async function withSite<T>(target: Target, options: SiteOptions, use: (site: Site) => Promise<T>): Promise<T> {
  const { state, seed, secrets, steadiness = new Steadiness() } = options
  const lost = new AbortController()
  const signal = AbortSignal.any([options.signal, lost.signal])
  // First, because many an RP reads the discovery document as it starts.
  const { op, files } = await startOp(target, {
    state,
    seed,
    timeoutMs: target.timeoutsMs.page,
    transport: target.transport,
  })
  const { caFile } = files
  const anchor = await target.prepare?.(op, state).catch(async (error) => {
    await op.stop()
    throw error
  })
  const rp = new RpLifecycle(target, op, { ...files, ...anchor }, signal)
  let driver: Promise<Driver> | undefined
  const stopAll = (): Promise<unknown> => Promise.allSettled([rp.stop(), driver?.then((it) => it.close()), op.stop()])
  // Stopping them at once makes every step that is under way fail fast.
  let stopping: Promise<unknown> | undefined
  const stopEarly = (): void => {
    stopping = stopAll()
  }
  signal.addEventListener('abort', stopEarly)
  try {
    options.onOpReady?.(op, caFile)
    const started = rp.start().catch((error) => {
      if (!(error instanceof SetupError) || signal.aborted) throw error
      const rpLog = rp.log.tail()
      const connection = { issuer: op.issuer, sharedEvents: op.sharedLog.since(), rpLog, caFile }
      const hasAsked = op.features.federation && connection.sharedEvents.length > 0
      const cause = (hasAsked && federationStep(connection)?.[1]) || connectionProblem(connection)
      throw new SetupError(`${error.message}${cause ? `\nThe likely cause: ${cause}` : ''}${logTail(rpLog)}`)
    })
    // The RP gets its process before loading the driver takes up this one.
    driver = Promise.race([started, rp.spawned]).then(() =>
      openDriver(target, options, () => lost.abort(new SetupError('The browser closed in the middle of the run.'))),
    )
    // Calibration imports the same, and reports any failure.
    rp.spawned.then(target.preload).catch(() => {})
    const [ready] = await Promise.all([driver, started])
    rp.onStart = () => ready.onRestart?.()
    const site = { target, op, rp, driver: ready, state, secrets, steadiness, signal, caFile }
    return await unlessAborted(signal, use(site))
  } catch (error) {
    throw signal.aborted ? signal.reason : error
  } finally {
    signal.removeEventListener('abort', stopEarly)
    lost.abort()
    await Promise.all([stopping, stopAll()])
  }
}
