import { randomUUID } from 'node:crypto'
import { link, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { codeOf, messageOf, SetupError } from '../../base/setup-error.ts'

const FORMAT = 1

/** Keeps keys and certificates between runs, because a long-lived RP caches them. Runs may share one folder. */
export class StateFolder {
  readonly path: string
  readonly #records = new Map<string, Promise<unknown>>()

  constructor(path: string) {
    this.path = path
  }

  /** The record of that name, made on first use. When two runs race to make it, both end up with the winner's. */
  record<T extends object>(name: string, create: () => Promise<T>): Promise<T> {
    if (!this.#records.has(name)) this.#records.set(name, this.#readOrCreate(`${name}.json`, create))
    return this.#records.get(name) as Promise<T>
  }

  /** Writes a file that is derived from a record for another program to read, and returns its path. */
  export(name: string, content: string): Promise<string> {
    return this.#replace(name, `# oidc-gauntlet state, format ${FORMAT}\n${content}`)
  }

  exportJson(name: string, members: object): Promise<string> {
    return this.#replace(name, JSON.stringify({ ...members, format: FORMAT }))
  }

  damaged(name: string): SetupError {
    const file = join(this.path, `${name}.json`)
    return new SetupError(`${file} is damaged. Delete it to get a new one, and restart any RP that cached it.`)
  }

  async #replace(name: string, content: string): Promise<string> {
    const file = join(this.path, name)
    await this.#publish(content, (draft) => rename(draft, file))
    return file
  }

  async #readOrCreate<T>(fileName: string, create: () => Promise<T>): Promise<T> {
    const file = join(this.path, fileName)
    const stored = await readFile(file, 'utf8').catch(async (error) => {
      if (codeOf(error) !== 'ENOENT') throw this.#unusable(error)
      const content = JSON.stringify({ format: FORMAT, ...(await create()) })
      // Unlike rename, link refuses to replace what another run has just written.
      await this.#publish(content, (draft) => link(draft, file))
      return readFile(file, 'utf8')
    })
    let record: T & { format?: unknown }
    try {
      record = JSON.parse(stored)
    } catch {
      throw this.damaged(fileName.replace(/\.json$/, ''))
    }
    if (record?.format === FORMAT) return record
    throw new SetupError(`${file} is not in format ${FORMAT}. Upgrade oidc-gauntlet, or set another stateDir.`)
  }

  async #publish(content: string, move: (draft: string) => Promise<void>): Promise<void> {
    const draft = join(this.path, `.${randomUUID()}.tmp`)
    try {
      const isNew = await mkdir(this.path, { recursive: true, mode: 0o700 })
      if (isNew) await writeFile(join(this.path, '.gitignore'), '*\n')
      await writeFile(draft, content, { mode: 0o600 })
      await move(draft).catch((error) => {
        if (codeOf(error) !== 'EEXIST') throw error
      })
    } catch (error) {
      throw this.#unusable(error)
    } finally {
      await rm(draft, { force: true }).catch(() => {})
    }
  }

  #unusable(error: unknown): SetupError {
    return new SetupError(`Cannot use the state folder ${this.path} (${messageOf(error)}). Set stateDir to another.`)
  }
}
