import { randomBytes } from 'node:crypto'
import { tenantIssuer } from '../provider/urls.ts'
import type { Login, Logins } from '../state/login.ts'

const BRANCH = /\/(branch-[\da-f]+)(\/|$)/

/**
 * An RP resolves a chain before any browser brings a cookie to the OP. So the entity ID says whose fault the statements
 * have: each such login gets a branch of the federation, with an OP and intermediates of its own.
 */
export class Branches {
  readonly #issuer: string
  readonly #logins: Logins
  /** The login that has the config's own OP, and the anchor, to itself. */
  #holder?: Login

  constructor(issuer: string, logins: Logins) {
    this.#issuer = issuer
    this.#logins = logins
  }

  /** Returns the entity ID of the login's OP. With `isMain` that is the config's, and nothing else may run meanwhile. */
  open(login: Login, { isMain }: { isMain: boolean }): string {
    const branch = `branch-${randomBytes(6).toString('hex')}`
    const entityId = isMain ? this.#issuer : tenantIssuer(this.#issuer, branch)
    this.#logins.bind(login, branch)
    Object.assign(login.notes, { branch, entityId })
    if (isMain) this.#holder = login
    return entityId
  }

  loginOf(entityId: string): Login | undefined {
    return this.#logins.find(BRANCH.exec(entityId)?.[1] ?? this.#holder?.id)
  }
}
