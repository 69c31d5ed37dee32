import type { TlsIdentity } from '../tokens/certificates.ts'

/** What came over the connections that were shown a bad certificate. */
export interface BadConnections {
  count: number
  paths: string[]
}

/** A certificate, and what to tell of the connections that get it. */
export interface StandIn {
  /** Without it, the OP's usual one. */
  identity?: TlsIdentity
  onConnection?(): void
  onRequest(path: string): void
}

/**
 * Shows new connections other certificates than the OP's own. Meanwhile an http port speaks TLS too, and a connection
 * serves one request, so that each request meets the certificate of its moment.
 */
export class TlsTrial {
  /** Absent while there is no trial. */
  standIn?: StandIn
  readonly #dropConnections: () => void
  #good?: StandIn
  #onGoodRequest?: () => void

  constructor(dropConnections: () => void) {
    this.#dropConnections = dropConnections
  }

  begin(identity?: TlsIdentity): void {
    this.#good = { identity, onRequest: () => this.#onGoodRequest?.() }
    this.mend()
    this.#dropConnections()
  }

  /** Shows the bad certificate once so many more requests have come over good connections. */
  spoil(identity: TlsIdentity, afterRequests: number): BadConnections {
    const seen: BadConnections = { count: 0, paths: [] }
    const bad: StandIn = { identity, onConnection: () => seen.count++, onRequest: (path) => seen.paths.push(path) }
    let left = afterRequests
    this.#onGoodRequest = () => {
      if (--left === 0) this.standIn = bad
    }
    if (left === 0) this.standIn = bad
    return seen
  }

  mend(): void {
    this.#onGoodRequest = undefined
    this.standIn = this.#good
  }

  end(): void {
    this.#good = undefined
    this.mend()
  }
}
