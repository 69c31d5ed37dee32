import { SetupError } from '../../base/setup-error.ts'
import { clock } from '../../mock-op/state/events.ts'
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

  constructor(site: Site) {
    this.#site = site
  }

  /** The RP may have cached something that later cases must not meet. */
  markChanged(): void {
    this.#site.op.tlsTrial.end()
    this.#state = 'changed'
  }

  /** For whoever is about to restart it in the usual way. */
  markUsual(): void {
    this.#site.op.tlsTrial.end()
    this.#state = 'usual'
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
