import { randomBytes, randomInt } from 'node:crypto'
import type { JWK } from 'jose'
import type { Fault, Params } from '../messages/messages.ts'
import { EventLog } from '../state/events.ts'
import type { Persona } from '../state/personas.ts'
import type { Alias, Grant, IssuanceSettings } from './messages.ts'

/** What a mistake in a wallet's request is about. */
export type Topic =
  | 'issuer-state'
  | 'par'
  | 'pkce'
  | 'scope'
  | 'attestation'
  | 'challenge'
  | 'dpop'
  | 'identifier'
  | 'proof'
  | 'batch'
  | 'encryption'
  | 'interval'
  | 'notification'

/** What a wallet chose where the specs leave it a choice. */
interface Habits {
  acceptsSignedMetadata?: boolean
  sendsState?: boolean
  asksByDetails?: boolean
  /** It authenticated with something other than an attestation. */
  hasOwnAuthentication?: boolean
  proofs?: number
  repeatsKey?: boolean
}

export const ISSUERS_PATH = '/issuers'

export const unguessable = (): string => randomBytes(24).toString('base64url')

/**
 * One offer and all that follows from it. It has a credential issuer of its own, so that the URL of any request names
 * its issuance, and no wallet has its metadata in a cache.
 */
export class Issuance {
  readonly id = randomBytes(8).toString('hex')
  readonly issuer: string
  readonly persona: Persona
  readonly fault: Fault
  readonly settings: IssuanceSettings & { grant: Grant }
  readonly log = new EventLog(200)
  readonly habits: Habits = {}
  readonly txCode?: string
  readonly secrets = {
    preAuthorizedCode: unguessable(),
    issuerState: unguessable(),
    code: unguessable(),
    accessToken: unguessable(),
    dpopNonce: unguessable(),
    challenge: unguessable(),
    transactionId: unguessable(),
    notificationId: unguessable(),
  }
  /** By request_uri. */
  readonly pushed = new Map<string, Params>()
  readonly nonces = new Set<string>()
  /** The jti of each DPoP proof and attestation proof. */
  readonly usedIds = new Set<unknown>()
  /** The encoded disclosure of `email` in each credential that was made. */
  readonly emailDisclosures: string[] = []
  /** The request that the code was issued for. */
  authorized?: Params
  token?: { clientId?: string; dpopKey?: string; hasIdentifiers: boolean }
  deferred?: { keys: JWK[]; answers: number; notBefore: number }
  hasExpiredNonces = false
  readonly #lapses = new Map<Topic, string>()

  constructor(origin: string, persona: Persona, fault: Fault, grant: Grant) {
    this.issuer = `${origin}${ISSUERS_PATH}/${this.id}`
    this.persona = persona
    this.fault = fault
    this.settings = { grant, ...fault.settings?.issuance }
    if (this.settings.asksTxCode) this.txCode = String(randomInt(100_000, 1_000_000))
  }

  alias(name: Alias): string {
    return `${this.issuer}-${name}`
  }

  /** Notes a mistake and lets the request through, so that one case reports it and the others still run. */
  expect(topic: Topic, holds: unknown, otherwise: string): void {
    if (!holds && !this.#lapses.has(topic)) this.#lapses.set(topic, otherwise)
  }

  /** The wallet's first mistake on the topic. */
  lapse(topic: Topic): string | undefined {
    return this.#lapses.get(topic)
  }
}
