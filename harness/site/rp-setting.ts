import { SetupError } from '../../base/setup-error.ts'
import type { Fault } from '../../mock-op/messages/messages.ts'
import { clock } from '../../mock-op/state/events.ts'
import type { Observation } from '../../suites/kit/outcome.ts'
import type { TlsFiles } from '../process/hand-over.ts'
import { StartTimeout } from '../process/lifecycle.ts'
import type { Site } from './site.ts'
import { tlsFor } from './tls.ts'

const MIN_RESTART_MS = 15_000

/** Restarts the RP under what a case needs, and back under the config's own setting when the next one needs that. */
export class RpSetting {
  readonly #site: Site
  #state: 'usual' | 'changed' | 'on-tls' = 'usual'
  #restoring?: Promise<void>
  #failsOnTls = false
  /** The start that `startUnder` last made, while nothing else has changed. */
  #under?: { fault: Fault; at: number; isInOrder: boolean }

  constructor(site: Site) {
    this.#site = site
  }

  /** The RP may have cached something that later cases must not meet. */
  markChanged(): void {
    this.#site.op.tlsTrial.end()
    this.#state = 'changed'
    this.#under = undefined
  }

  /** For whoever is about to restart it in the usual way. */
  markUsual(): void {
    this.#site.op.tlsTrial.end()
    this.#state = 'usual'
    this.#under = undefined
  }

  /** Parallel cases share one restart. */
  async restore(): Promise<void> {
    if (this.#state === 'usual') return
    this.markChanged()
    this.#restoring ??= this.#site.rp.start().finally(() => {
      this.#restoring = undefined
    })
    await this.#restoring
    this.#state = 'usual'
  }

  /** False when it does not come up. */
  restart(issuer?: string): Promise<boolean> {
    this.markChanged()
    return this.#start({ issuer })
  }

  /**
   * Has it run under the fault's documents. Returns when it was started, or nothing if it does not come up. Cases in a
   * row with the same documents share that start, for as long as each leaves it in order.
   */
  async startUnder(fault: Fault): Promise<number | undefined> {
    const { op, rp } = this.#site
    const last = this.#under
    const isSame = last?.isInOrder && last.fault.discovery === fault.discovery && last.fault.jwks === fault.jwks
    const isKept = isSame && rp.restartable && !rp.crash
    const at = isKept ? last.at : clock()
    op.shareFault(fault)
    if (!isKept && !(await this.restart())) return undefined
    this.#under = { fault, at, isInOrder: false }
    return at
  }

  /** After each try. One that ends with a login that worked has done the RP no harm. */
  noteEnd(observation: Observation): void {
    if (this.#under)
      this.#under.isInOrder =
        'observed' in observation && (observation.observed === 'accepted' || !!observation.controlled)
  }

  /** Has it use the issuer over https, and trust the local CA. Cases in a row share that restart. */
  async moveToTls(): Promise<boolean> {
    if (this.#failsOnTls || this.#state === 'on-tls') return !this.#failsOnTls
    const { op, target, state } = this.#site
    const issuer = op.secureIssuer
    const { identity, files } = await tlsFor({ ...target, issuer, tls: undefined }, state)
    this.markChanged()
    op.tlsTrial.begin(identity)
    this.#failsOnTls = !(await this.#start({ issuer, files }).catch(() => false))
    if (!this.#failsOnTls) this.#state = 'on-tls'
    return !this.#failsOnTls
  }

  async #start(options: { issuer?: string; files?: TlsFiles }): Promise<boolean> {
    const { op, rp, target } = this.#site
    const began = clock()
    // An RP that refuses a document may neither come up nor exit. That need not take the whole start timeout.
    const timeoutMs = Math.min(target.timeoutsMs.start, Math.max(MIN_RESTART_MS, 4 * (rp.startMs ?? 0)))
    try {
      await rp.start({ ...options, timeoutMs })
      return true
    } catch (error) {
      // One that keeps asking for the document is refusing it. One that is silent may be slow, or hung.
      const keepsAsking = op.sharedLog.since(began).filter(({ endpoint }) => endpoint === 'discovery').length > 2
      if (error instanceof SetupError && (keepsAsking || !(error instanceof StartTimeout))) return false
      throw error
    }
  }
}
