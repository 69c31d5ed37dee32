import Koa, { type Middleware } from 'koa'
import { type ClientMetadata, idTokenAlg, unregisteredAlg, usesKeyPair } from './client.ts'
import type { Core } from './core.ts'
import { Drafts } from './drafts.ts'
import { EventLog } from './events.ts'
import type { Address } from './http-request.ts'
import { type KeyPair, KeyRing } from './keys.ts'
import { Login, Logins } from './login.ts'
import type { Claims, Fault, Policy } from './messages.ts'
import { fetchLimitedTo, originsOf } from './outbound.ts'
import { type Persona, personaFor } from './personas.ts'
import { forProvider } from './provider.ts'
import { newEvent } from './routes.ts'
import { listen } from './server.ts'
import { messageOf, SetupError } from './setup-error.ts'
import type { StateFolder } from './state-folder.ts'
import { Store } from './store.ts'
import { Tenants } from './tenants.ts'

export interface MockOpOptions {
  issuer: string
  listen: Address
  /** Without it the OP speaks plain http, also behind an https issuer that a proxy terminates. */
  tls?: { cert: string; key: string }
  client: ClientMetadata
  state: StateFolder
  seed: number
  policy?: Policy
  extraClaims?: Claims
  greet?: Core['greet']
  /** Gets each request before the OP does. */
  before?: Middleware
}

const OUTBOUND_TIMEOUT_MS = 10_000

function keysToPublish(keys: KeyRing, client: ClientMetadata): Promise<KeyPair[]> {
  const main = usesKeyPair(idTokenAlg(client)) ? idTokenAlg(client) : 'RS256'
  // The unregistered algorithm has a real key, so that only an RP's own list of algorithms can refuse it.
  const others = new Set([client.userinfo_signed_response_alg ?? main, unregisteredAlg(client)])
  return Promise.all([
    keys.get(main),
    keys.get(main, 'next'),
    ...[...others].filter((alg) => alg !== main && usesKeyPair(alg)).map((alg) => keys.get(alg)),
  ])
}

export class MockOp {
  readonly #core: Core
  readonly #tenants: Tenants
  readonly #seed: number
  #stop: () => Promise<void> = async () => {}

  private constructor(core: Core, seed: number) {
    this.#core = core
    this.#tenants = new Tenants(core)
    this.#seed = seed
  }

  static async start(options: MockOpOptions): Promise<MockOp> {
    const { issuer, client, state, policy = {}, extraClaims = {}, greet } = options
    const keys = new KeyRing(state)
    const fetch = fetchLimitedTo(() => originsOf(core.client), OUTBOUND_TIMEOUT_MS)
    const core: Core = {
      ...{ issuer, client, policy, extraClaims, greet, keys, fetch },
      publishedKeys: await keysToPublish(keys, client),
      drafts: new Drafts(keys, fetch),
      store: new Store(),
      logins: new Logins(),
      sharedLog: new EventLog(500),
      sharedFault: {},
      servedClaims: new WeakMap(),
    }
    const op = new MockOp(core, options.seed)
    await op.register(client)
    const app = new Koa()
    app.silent = true
    if (options.before) app.use(options.before)
    app.use(op.#tenants.middleware)
    op.#stop = await listen(app.callback(), {
      address: options.listen,
      tls: options.tls,
      onBadConnection: (error) => core.sharedLog.add({ ...newEvent('connection', '', issuer), error }),
    })
    return op
  }

  get issuer(): string {
    return this.#core.issuer
  }

  get client(): ClientMetadata {
    return this.#core.client
  }

  get keys(): KeyRing {
    return this.#core.keys
  }

  /** Requests that belong to no login, such as those for discovery and the JWKS. */
  get sharedLog(): EventLog {
    return this.#core.sharedLog
  }

  /** How much the OP holds on to. */
  get retained(): number {
    return this.#core.store.size + this.#core.logins.size
  }

  /** Registers the client, in place of the one before. */
  async register(client: ClientMetadata): Promise<void> {
    const metadata = forProvider(client)
    await this.#core.store.adapter('Client').upsert(client.client_id, metadata, 0)
    await this.#tenants.main.Client.find(client.client_id).catch((error) => {
      throw new SetupError(`The mock OP cannot register "client": ${error.error_description ?? messageOf(error)}.`)
    })
    this.#core.client = client
  }

  persona(label: string): Persona {
    return personaFor(this.#seed, label)
  }

  /** `label` picks the persona. A browser gets the login by carrying its `id` in the binding cookie. */
  openLogin(label: string, fault: Fault = {}, persona = this.persona(label)): Login {
    const login = new Login(persona, this.persona(`${label}/stranger`), fault)
    this.#core.logins.add(login)
    return login
  }

  closeLogin(login: Login): void {
    const { logins, store } = this.#core
    logins.remove(login)
    if (!logins.withSubject(login.persona.sub)) store.forgetAccount(login.persona.sub)
  }

  /** Sets the hooks for discovery and the JWKS, which every login shares. */
  shareFault(fault: Fault): void {
    this.#core.sharedFault = fault
  }

  /** For an RP that cannot take the iss parameter, so that it can be scored on everything else. */
  omitIss(omit: boolean): void {
    this.#core.omitsIss = omit
  }

  stop(): Promise<void> {
    return this.#stop()
  }
}
