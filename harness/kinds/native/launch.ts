import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs'
import { rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { delimiter, join } from 'node:path'
import type { Readable } from 'node:stream'
import { setTimeout as sleep } from 'node:timers/promises'
import { stripVTControlCharacters } from 'node:util'
import { clock } from '../../../mock-op/state/events.ts'
import { type Command, surroundingsOf } from '../../process/command.ts'
import { ProcessGroup } from '../../process/process-group.ts'
import type { Site } from '../../site/site.ts'

const MAX_OUTPUT = 200_000
/** For the last of its output, when something that it started keeps the pipes open. */
const DRAIN_MS = 100
/** The commands by which apps open a browser. */
const OPENERS = ['xdg-open', 'open', 'x-www-browser', 'sensible-browser', 'wslview']
const OPENER = '#!/bin/sh\nprintf \'%s\\n\' "$@" >> "$(dirname "$0")/../opened"\n'

/** One run of a native app's command. In place of a browser, it finds a script that notes the URL. */
export class Launch {
  /** When it last printed something. */
  printedAt = clock()
  #output = ''
  readonly #folder = mkdtempSync(join(tmpdir(), 'oidc-gauntlet-'))
  readonly #group: ProcessGroup
  #stopped?: Promise<void>

  constructor({ rp, target }: Site, command: Command) {
    if (!rp.credentials) throw new Error('the app has no credentials yet')
    const [bin, loginDir] = [join(this.#folder, 'bin'), join(this.#folder, 'login')]
    for (const folder of [bin, loginDir]) mkdirSync(folder)
    for (const name of OPENERS) writeFileSync(join(bin, name), OPENER, { mode: 0o700 })
    const { cwd, env } = surroundingsOf(command, target.directory, { ...rp.credentials, loginDir })
    // Python holds back what it prints to a pipe.
    const own = { PATH: `${bin}${delimiter}${env.PATH}`, BROWSER: join(bin, 'xdg-open'), PYTHONUNBUFFERED: '1' }
    const follow = (stream: Readable): void => {
      rp.log.follow(stream)
      stream.on('data', (chunk: string) => {
        this.#output = (this.#output + chunk).slice(-MAX_OUTPUT)
        this.printedAt = clock()
      })
    }
    this.#group = new ProcessGroup(command.command, { cwd, env: { ...env, ...own } }, { follow })
  }

  get output(): string {
    return stripVTControlCharacters(this.#output)
  }

  /** What it has given a browser to open. */
  get opened(): string {
    const file = join(this.#folder, 'opened')
    return existsSync(file) ? readFileSync(file, 'utf8') : ''
  }

  /** Nothing while it runs. */
  async ending(): Promise<ProcessGroup['ending']> {
    const { ending, closed } = this.#group
    if (ending) await Promise.race([closed, sleep(DRAIN_MS)])
    return ending
  }

  stop(): Promise<void> {
    this.#stopped ??= this.#group.stop().then(() => rm(this.#folder, { recursive: true, force: true, maxRetries: 3 }))
    return this.#stopped
  }
}
