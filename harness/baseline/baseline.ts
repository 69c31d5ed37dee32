import { existsSync } from 'node:fs'
import { SetupError } from '../../base/setup-error.ts'
import type { Result } from '../../reports/result.ts'
import type { Target } from '../config/target.ts'
import { casesFor } from '../engine/selection.ts'
import { readTextFile } from '../files/text-file.ts'
import { writeAtomically } from '../files/write-file.ts'
import { type Existing, updatedBaseline, withBaseline } from './compare.ts'
import { type Baseline, emptyBaselineText, MAX_BASELINE_BYTES, parseBaseline, rewriteBaseline } from './file.ts'

/** A baseline file. It is read before the run, so that a mistake in it costs no time. */
export class BaselineFile {
  readonly path: string
  readonly #existing: Existing
  readonly #text: string
  #baseline: Baseline

  constructor(path: string, targets: Target[], { mayBeNew = false } = {}) {
    if (!existsSync(path) && !mayBeNew)
      throw new SetupError(`The baseline ${path} does not exist. Write it with --update-baseline.`)
    this.path = path
    this.#existing = new Map(targets.map((target) => [target.name, casesFor(target).map(({ id }) => id)]))
    this.#text = existsSync(path) ? readTextFile(path, MAX_BASELINE_BYTES) : emptyBaselineText(path)
    this.#baseline = parseBaseline(this.#text, path)
  }

  applyTo(result: Result): Result {
    return withBaseline(result, this.#baseline, this.path, this.#existing)
  }

  async update(result: Result): Promise<{ added: number; removed: number }> {
    const before = this.#baseline
    const after = updatedBaseline(before, result, this.#existing)
    await writeAtomically(this.path, rewriteBaseline(this.#text, this.path, before, after))
    this.#baseline = after
    const added = after.known.filter((entry) => !before.known.includes(entry)).length
    return { added, removed: before.known.length + added - after.known.length }
  }
}
