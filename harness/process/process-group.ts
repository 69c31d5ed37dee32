import { type ChildProcess, spawn, spawnSync } from 'node:child_process'
import { setTimeout as sleep } from 'node:timers/promises'
import type { RpLog } from './log.ts'
import { watchOver } from './watchdog.ts'

const GRACE_MS = 2000
const running = new Set<ProcessGroup>()

// The last resort, for an exit that skips the orderly stop.
process.once('exit', () => {
  for (const group of running) group.signal('SIGKILL')
})

/** A shell command and everything that it starts. */
export class ProcessGroup {
  /** How the command ended, once it has. */
  ending?: { clean: boolean; text: string; code?: number }
  readonly #child: ChildProcess
  readonly #closed: Promise<unknown>
  readonly #dismissWatchdog?: () => void

  constructor(command: string, options: { cwd: string; env: NodeJS.ProcessEnv }, log: Pick<RpLog, 'follow'>) {
    const child = spawn(command, {
      ...options,
      shell: true,
      detached: process.platform !== 'win32',
      stdio: ['ignore', 'pipe', 'pipe'],
    })
    log.follow(child.stdout)
    log.follow(child.stderr)
    child.once('error', ({ message }) => {
      this.ending = { clean: false, text: `could not be run (${message})` }
    })
    child.once('exit', (code, signal) => {
      this.ending = {
        clean: code === 0,
        code: code ?? undefined,
        text: signal ? `was killed by ${signal}` : `exited with code ${code}`,
      }
    })
    // The pipes close only when every process that inherited them is gone.
    this.#closed = new Promise((resolve) => child.once('close', resolve))
    this.#child = child
    if (child.pid !== undefined) this.#dismissWatchdog = watchOver(child.pid)
    running.add(this)
  }

  /** Resolves once all that it printed has been read. */
  get closed(): Promise<unknown> {
    return this.#closed
  }

  /** False when there was nobody left to get the signal. */
  signal(signal: NodeJS.Signals | 0): boolean {
    const { pid } = this.#child
    if (pid === undefined) return false
    if (process.platform === 'win32')
      return signal === 0 ? !this.ending : spawnSync('taskkill', ['/pid', `${pid}`, '/T', '/F']).status === 0
    try {
      return process.kill(-pid, signal)
    } catch {
      return false
    }
  }

  async stop(): Promise<void> {
    for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
      this.signal(signal)
      await Promise.race([this.#closed, sleep(GRACE_MS, undefined, { ref: false })])
    }
    this.#child.stdout?.destroy()
    this.#child.stderr?.destroy()
    this.#dismissWatchdog?.()
    running.delete(this)
  }
}
