import type { PageView } from '../../../drivers/driver.ts'
import type { Form } from '../later-steps.ts'
import { isSamePage, shapeOf } from './signed-out.ts'

/** What it means that a page has an element of `login.then`. An error page may well have a "Continue" too. */
export class KnownForms {
  /** How long a form may take to show after its page is at rest. */
  readonly patienceMs: number
  readonly #ofValidLogins: PageView[]
  readonly #watchFailures: () => Promise<Form[]>
  #ofFailures?: Promise<Form[]>

  constructor(ofValidLogins: PageView[], patienceMs: number, watchFailures: () => Promise<Form[]>) {
    this.#ofValidLogins = ofValidLogins
    this.patienceMs = patienceMs
    this.#watchFailures = watchFailures
  }

  /** Like the form of a valid login, and at its URL unless that differs from login to login. */
  includes({ view }: Form): boolean {
    const shapes = new Set(this.#ofValidLogins.map(shapeOf))
    return (
      this.#ofValidLogins.some((known) => isSamePage(known, view)) && (shapes.size > 1 || shapes.has(shapeOf(view)))
    )
  }

  /** Whether a login that gave the RP no user has that element too. */
  async followsFailure({ selector, view }: Form): Promise<boolean> {
    this.#ofFailures ??= this.#watchFailures()
    return (await this.#ofFailures).some((other) => other.selector === selector && isSamePage(other.view, view))
  }
}
