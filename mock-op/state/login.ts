import { randomBytes } from 'node:crypto'
import type { Fault, Params } from '../messages/messages.ts'
import { EventLog } from './events.ts'
import type { Persona } from './personas.ts'

/** The cookie, on the OP's host, that ties a browser context to its login. */
export const BINDING_COOKIE = 'gauntlet_login'

/** Cookies ignore ports, and an RP on the same host may well use oidc-provider's default name. */
export const SESSION_COOKIE = 'gauntlet_session'

const MAX_ROUNDS = 3

/** One browser context at the OP: who signs in there, which fault they meet, and what happened. */
export class Login {
  readonly id = randomBytes(18).toString('base64url')
  /** The session, as logout messages and `session_state` name it. */
  readonly sid = randomBytes(18).toString('base64url')
  /** In seconds since the epoch. */
  readonly openedAt = Math.floor(Date.now() / 1000)
  readonly log = new EventLog(200)
  readonly persona: Persona
  readonly stranger: Persona
  /** It stays on for every round: an RP that retries must meet it again. */
  fault: Fault
  /** The latest authorization request. */
  request: Params = {}
  asksOfflineAccess = false
  /** From a case's steps, for its hooks. */
  readonly notes: Params = {}
  /** The login whose browser was given this one's code. What the RP does with it is in both logs. */
  borrower?: Login
  /** Every `sub` that went out for this login. */
  readonly subjects = new Set<string>()
  /** What went between the RP and the token endpoint last, by its name there. */
  secrets: Params = {}
  /** Its CIBA request, and how often that has been polled for. */
  backchannel?: { id: string; polls: number }
  /** The user has logged out at the OP. */
  hasEnded = false
  #roundsLeft = MAX_ROUNDS

  constructor(persona: Persona, stranger: Persona, fault: Fault) {
    this.persona = persona
    this.stranger = stranger
    this.fault = fault
  }

  /** The `sub` by which the RP knows the user, which is not the persona's for a pairwise client. */
  get subject(): string {
    return [...this.subjects][0] ?? this.persona.sub
  }

  /** Whether one more authorization request is answered. Some RPs refuse a token by starting over, for ever. */
  admit(): boolean {
    return this.#roundsLeft-- > 0
  }

  /** Looking at a protected page must not sign the user in. */
  stopAdmitting(): void {
    this.#roundsLeft = 0
  }

  resumeAdmitting(): void {
    this.#roundsLeft = MAX_ROUNDS
  }
}

/** Finds a login by its cookie, or by a code or token that was issued to it. */
export class Logins {
  readonly #byHandle = new Map<string, Login>()
  readonly #handles = new Map<Login, string[]>()

  add(login: Login): void {
    this.#handles.set(login, [])
    this.bind(login, login.id, login.sid)
  }

  bind(login: Login, ...handles: unknown[]): void {
    const bound = this.#handles.get(login)
    for (const handle of handles) {
      if (!bound || typeof handle !== 'string') continue
      bound.push(handle)
      this.#byHandle.set(handle, login)
    }
  }

  find(handle: unknown): Login | undefined {
    return typeof handle === 'string' ? this.#byHandle.get(handle) : undefined
  }

  withSubject(sub: string): Login | undefined {
    for (const login of this.#handles.keys()) if (login.persona.sub === sub) return login
    return undefined
  }

  /** By a sub, an email or a username anywhere in the text. */
  namedIn(hint: string): Login | undefined {
    const words = hint.split(/[^\w.@-]+/)
    const isNamed = ({ persona: { sub, email, preferred_username } }: Login): boolean =>
      [sub, email, preferred_username].some((name) => words.includes(name))
    return [...this.#handles.keys()].find(isNamed)
  }

  remove(login: Login): void {
    for (const handle of this.#handles.get(login) ?? []) this.#byHandle.delete(handle)
    this.#handles.delete(login)
  }

  get size(): number {
    return this.#handles.size
  }
}
