import { type Call, call } from './http.ts'

export type Json = Record<string, unknown>

export interface Settings {
  port: number
  issuer: string
  clientId: string
  clientSecret?: string
  /** What the client is registered for, by the standard names. */
  registration?: Record<string, unknown>
  /** More parameters for the authorization request. With `null`, a usual one is left out. */
  request?: Record<string, string | null>
  trustedAudiences?: string[]
  requiredAmr?: string[]
  userinfo?: boolean
  resource?: string
  /** Calls that protected resource after each login. */
  callsResource?: boolean
  dpop?: boolean
  requestByReference?: boolean
  /** Registers itself as it starts. */
  registers?: boolean
  caFile?: string
  certFile?: string
  keyFile?: string
  /** The bugs to have. Each is a name that the code passes to `has`. */
  flaws?: string[]
}

/** What the client registers. One flaw is in the registration itself. */
export const registrationOf = ({ registration, flaws }: Pick<Settings, 'registration' | 'flaws'>): Json => ({
  ...registration,
  ...(flaws?.includes('authenticates-with-secret') && { token_endpoint_auth_method: 'client_secret_basic' }),
})

/** The settings, as each check sees them. */
export class Rules {
  readonly settings: Settings

  constructor(settings: Settings) {
    this.settings = settings
  }

  has(flaw: string): boolean {
    return this.settings.flaws?.includes(flaw) ?? false
  }

  registered(name: string): string | undefined {
    return registrationOf(this.settings)[name] as string | undefined
  }

  fetch(url: string, init: Call = {}): Promise<Response> {
    return call(url, init, this.settings)
  }

  get origin(): string {
    return `http://127.0.0.1:${this.settings.port}`
  }
}

export class Refusal extends Error {}

export function ensure(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Refusal(problem)
}

export const now = (): number => Date.now() / 1000

export const LEEWAY = 60
