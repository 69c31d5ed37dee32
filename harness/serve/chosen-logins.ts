import { SetupError } from '../../base/setup-error.ts'
import { type Claims, type Fault, hooksOf } from '../../mock-op/messages/messages.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import type { Login } from '../../mock-op/state/login.ts'
import { PERSONA_CLAIMS } from '../../mock-op/state/persona-claims.ts'
import type { Persona } from '../../mock-op/state/personas.ts'
import { type CatalogueEntry, casesOf } from '../../suites/entries.ts'
import { assumedFacts } from '../../suites/kit/rp/assumed-facts.ts'
import { rpRules } from '../../suites/kit/rp/rules.ts'
import { needsSecondBrowser } from '../../suites/kit/rp/scenarios/two-browsers.ts'
import { isExclusive } from '../../suites/kit/rule.ts'
import type { Fit } from '../../suites/kit/rule-kind.ts'
import type { ProviderTarget } from '../config/target.ts'
import { didYouMean } from '../files/nearest.ts'
import { wasDelivered } from '../verdicts/delivery.ts'

export interface LoginChoice {
  /** The ID of a case. Without it the login is valid. */
  case?: string
  /** Claims for the ID token and UserInfo. `null` removes one. */
  claims?: Claims
}

const MAX_LOGINS = 1000

/** The claims go in first, so that the case's defect is made on top of them. */
function withClaims(fault: Fault, claims: Claims): Fault {
  if (Object.keys(claims).length === 0) return fault
  const set = Object.fromEntries(Object.entries(claims).map(([name, value]) => [name, value ?? undefined]))
  const inJwt = (name: 'idToken' | 'refreshedIdToken'): Fault => ({
    [name]: ((draft, context) => {
      const changed = { ...draft, claims: { ...draft.claims, ...set } }
      return fault[name]?.(changed, context) ?? changed
    }) satisfies Fault['idToken'],
  })
  return {
    ...fault,
    ...inJwt('idToken'),
    ...inJwt('refreshedIdToken'),
    userinfo: (own, context) => fault.userinfo?.({ ...own, ...set }, context) ?? { ...own, ...set },
  }
}

/** Logins that a person or another test suite sets up, one by one. */
export class ChosenLogins {
  readonly #op: MockOp
  readonly #fit: Fit
  readonly #entries: CatalogueEntry[]
  readonly #open = new Map<string, { login: Login; entry?: CatalogueEntry }>()
  #count = 0

  constructor(op: MockOp, { rules, policy }: ProviderTarget) {
    this.#op = op
    this.#fit = rpRules.fit({ ...assumedFacts(op.client, policy), features: op.features })
    this.#entries = casesOf(rules)
  }

  /** The cases that one login can carry, for this client. */
  get cases(): CatalogueEntry[] {
    return this.#entries.filter((entry) => !this.#whyNot(entry))
  }

  open({ case: id, claims = {} }: LoginChoice, label = `login/${this.#count++}`): Login {
    const entry = id === undefined ? undefined : this.#find(id)
    const fault = entry ? (this.#fit.attemptsOf(entry)[0]?.fault ?? {}) : {}
    const own = Object.entries(claims).filter(
      ([name, value]) => PERSONA_CLAIMS.some((own) => own === name) && typeof value === 'string' && value,
    )
    const persona: Persona = { ...this.#op.persona(label), ...Object.fromEntries(own) }
    const login = this.#op.openLogin(label, withClaims(fault, claims), persona)
    const [oldest = ''] = this.#open.set(login.id, { login, entry }).keys()
    if (this.#open.size > MAX_LOGINS) this.close(oldest)
    return login
  }

  get(id: string): Login | undefined {
    return this.#open.get(id)?.login
  }

  /** Whether the OP has sent what the case changes, or with no case, an ID token. */
  delivered(id: string): boolean {
    const { login, entry } = this.#open.get(id) ?? {}
    const events = login?.log.since() ?? []
    const { fault = {}, expected } = entry?.testCase ?? {}
    if (hooksOf(fault).length === 0) return events.some(({ sent }) => sent.some(({ name }) => name === 'idToken'))
    return wasDelivered(
      fault,
      { isDefect: expected === 'rejected', asExpected: true },
      { events, reachedRpAfter: () => true },
    )
  }

  close(id: string): void {
    const login = this.get(id)
    if (login) this.#op.closeLogin(login)
    this.#open.delete(id)
  }

  #find(id: string): CatalogueEntry {
    const entry = this.#entries.find((it) => it.id === id)
    if (!entry)
      throw new SetupError(
        `There is no case "${id}".${didYouMean(
          id,
          this.cases.map((it) => it.id),
        )}`,
      )
    const reason = this.#whyNot(entry)
    if (reason) throw new SetupError(`The case ${id} cannot be picked. ${reason}`)
    return entry
  }

  #whyNot(entry: CatalogueEntry): string | undefined {
    const { testCase } = entry
    const isSentByOp = hooksOf(testCase.fault).includes('logoutToken')
    const takesMore =
      isSentByOp ||
      isExclusive(testCase) ||
      needsSecondBrowser(testCase.scenario) ||
      Object.keys(testCase.fault).length === 0
    return takesMore ? 'It takes more than one login can carry, so only `run` has it.' : this.#fit.whyNot(entry)
  }
}
