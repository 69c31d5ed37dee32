import type { Context } from 'koa'
import type { Authority } from '../credentials/authority.ts'
import type { OpEvent } from '../state/events.ts'
import type { KeyPair } from '../tokens/keys.ts'
import type { Issuance } from './issuance.ts'

/** What all issuances share. */
export interface IssuerSetup {
  authority: Authority
  /** For credential requests. */
  encryptionKey: KeyPair
  /** The metadata asks for PAR and an attestation. */
  isHaip: boolean
}

/** A message on its way out. */
export interface Occasion extends IssuerSetup {
  issuance: Issuance
  event: OpEvent
}

/** One request of a wallet's. */
export interface Call extends Occasion {
  ctx: Context
  /** The identifier that it was addressed to: the issuance's own, or an alias. */
  base: string
}

export type Endpoint = (call: Call) => Promise<void> | void

/** Ends a request with an OAuth error. */
export class Refusal extends Error {
  readonly error: string
  readonly status: number

  constructor(error: string, description: string, status = 400) {
    super(description)
    this.error = error
    this.status = status
  }
}

export function refuseUnless(holds: unknown, error: string, description: string, status?: number): asserts holds {
  if (!holds) throw new Refusal(error, description, status)
}

/** A wallet's value, for a sentence about it. */
export const shown = (value: unknown): string => JSON.stringify(value)?.slice(0, 120) ?? 'absent'

export const nowInSeconds = (): number => Math.floor(Date.now() / 1000)

const CLOCK_WINDOW_S = 300

export const isRecent = (iat: unknown): boolean =>
  typeof iat === 'number' && Math.abs(iat - nowInSeconds()) <= CLOCK_WINDOW_S
