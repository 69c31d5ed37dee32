import type { Socket } from 'node:net'
import Koa, { type Middleware } from 'koa'
import { messageOf, SetupError } from '../base/setup-error.ts'
import { Branches } from './federation/branches.ts'
import { Member } from './federation/member.ts'
import type { Address, sendRequest } from './http/http-request.ts'
import { fetchLimitedTo, originsOf } from './http/outbound.ts'
import { listen } from './http/server.ts'
import { TlsTrial } from './http/tls-trial.ts'
import type { EndpointName, Lookalike, Paths } from './lookalikes/lookalike.ts'
import type { ClientMetadata } from './messages/client.ts'
import type { Claims, Fault, Policy } from './messages/messages.ts'
import { type ApiCall, prepareApiCall } from './provider/api-calls.ts'
import type { Core } from './provider/core.ts'
import { approve, ping } from './provider/endpoints/backchannel.ts'
import { postLogoutToken } from './provider/endpoints/logout.ts'
import { Exchange } from './provider/exchange.ts'
import { type Features, featuresOf, type OptIns } from './provider/features.ts'
import { Layout } from './provider/layout.ts'
import { forProvider } from './provider/provider.ts'
import { keysForRequests, keysToPublish } from './provider/published-keys.ts'
import { Tenants } from './provider/tenants.ts'
import { onPort, opUrl, overTls, ROUTES } from './provider/urls.ts'
import { EventLog, newEvent, type OpEvent } from './state/events.ts'
import { Login, Logins } from './state/login.ts'
import { type Persona, personaFor, pinnedPersona } from './state/personas.ts'
import type { StateFolder } from './state/state-folder.ts'
import { Store } from './state/store.ts'
import type { CertificateDefect, TlsIdentity } from './tokens/certificates.ts'
import { Drafts } from './tokens/drafts.ts'
import { KeyRing } from './tokens/keys.ts'

export interface MockOpOptions {
  issuer: string
  listen: Address
  browserHost?: Core['browserHost']
  /** Without it the OP speaks plain http, also behind an https issuer that a proxy terminates. */
  tls?: { cert: string; key: string }
  /** The port that asks for a client certificate, and the CA that such a certificate may be from. */
  mtls?: { port: number; ca: string }
  optIns?: OptIns
  lookalike?: Lookalike
  /** In place of the lookalike's, or of the mock's own. */
  paths?: Paths
  /** For the OP's own requests to the RP. */
  timeoutMs?: number
  /** Carries them, for an RP that has no socket. */
  transport?: typeof sendRequest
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

export class MockOp {
  readonly #sockets = new Set<Socket>()
  readonly tlsTrial = new TlsTrial(() => {
    for (const socket of this.#sockets) socket.destroy()
  })
  readonly #state: StateFolder
  readonly #core: Core
  readonly #tenants: Tenants
  readonly #seed: number
  readonly #stops: (() => Promise<void>)[] = []
  #guest?: Middleware
  /** From the config alone: anyone can register a client, and must not aim the OP at a host that way. */
  #origins: string[] = []

  private constructor(core: Core, { seed, state }: MockOpOptions) {
    this.#state = state
    this.#core = core
    this.#tenants = new Tenants(core)
    this.#seed = seed
  }

  static async start(options: MockOpOptions): Promise<MockOp> {
    const { issuer, client, state, policy = {}, extraClaims = {}, optIns = {}, greet, mtls, lookalike } = options
    const keys = new KeyRing(state)
    const fetch = fetchLimitedTo(() => op.#origins, options.timeoutMs ?? OUTBOUND_TIMEOUT_MS, options.transport)
    const features = featuresOf(client, optIns, lookalike)
    const logins = new Logins()
    const core: Core = {
      issuer,
      client,
      policy,
      extraClaims,
      features,
      browserHost: options.browserHost,
      lookalike,
      layout: new Layout(lookalike, options.paths),
      greet,
      keys,
      fetch,
      register: (registered) => op.#store(registered),
      mtlsPort: mtls?.port,
      publishedKeys: await keysToPublish(keys, client, features),
      encryptionKeys: await keysForRequests(keys, client),
      drafts: new Drafts(keys, fetch),
      store: new Store(),
      logins,
      branches: new Branches(issuer, logins),
      member: new Member(() => core),
      pushed: new Map(),
      sharedLog: new EventLog(500),
      sharedFault: {},
      pollInterval: 1,
      servedClaims: new WeakMap(),
    }
    const op: MockOp = new MockOp(core, options)
    await op.register(client)
    await op.#listen(options).catch(async (error) => {
      await op.stop()
      throw error
    })
    return op
  }

  async #listen({ listen: address, tls, mtls, before, issuer }: MockOpOptions): Promise<void> {
    const app = new Koa()
    app.silent = true
    if (before) app.use(before)
    app.use((ctx, next) => (this.#guest ? this.#guest(ctx, next) : next()))
    app.use(this.#tenants.middleware)
    const onBadConnection = (error: string): void =>
      this.sharedLog.add({ ...newEvent('connection', '', issuer), error })
    const shared = { trial: this.tlsTrial, sockets: this.#sockets, onBadConnection }
    this.#stops.push(await listen(app.callback(), { ...shared, address, tls }))
    if (!mtls) return
    // On a port of its own, since a browser that is asked for a certificate stops to ask its user.
    const asking = { ...tls, ca: mtls.ca, requestCert: true, rejectUnauthorized: false }
    this.#stops.push(await listen(app.callback(), { ...shared, address: { ...address, port: mtls.port }, tls: asking }))
  }

  /** Lets another party, such as an issuer of credentials, answer on the OP's port. It gets each request first. */
  host(guest: Middleware): void {
    this.#guest = guest
  }

  get features(): Features {
    return this.#core.features
  }

  /** The protected resource that the RP may call. */
  get resourceUrl(): string {
    return opUrl(onPort(this.issuer, this.#core.mtlsPort), ROUTES.resource)
  }

  get issuer(): string {
    return this.#core.issuer
  }

  urlOf(endpoint: EndpointName): string {
    return this.#core.layout.urlOf(this.issuer, endpoint)
  }

  /** The issuer that answers over TLS, in a trial of it too. */
  get secureIssuer(): string {
    return overTls(this.issuer)
  }

  async badCertificate(defect: CertificateDefect): Promise<TlsIdentity> {
    const { opCertificate } = await import('./tokens/certificates.ts')
    return opCertificate(this.#state, [new URL(this.issuer).hostname], defect)
  }

  get client(): ClientMetadata {
    return this.#core.client
  }

  get branches(): Branches {
    return this.#core.branches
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
  register(client: ClientMetadata): Promise<void> {
    this.#origins = originsOf({ ...client, entity_uri: this.features.federation && client.client_id })
    return this.#store(client)
  }

  /** A restarted RP may have made new keys. */
  forgetClientKeys(): Promise<void> {
    this.#core.member.forget()
    return this.#store(this.client)
  }

  /** Ends the login at the OP, posts a logout token to the RP, and returns the status of its answer. */
  async sendLogoutToken(login: Login, fault = login.fault): Promise<number> {
    const event = newEvent('logout-token', 'POST', this.client.backchannel_logout_uri ?? '')
    login.hasEnded = true
    await postLogoutToken(this.#exchange(event, login, fault), login)
    return event.status
  }

  /** The user of a CIBA request says yes. */
  approve(login: Login): Promise<void> {
    return approve({ provider: this.#tenants.main, core: this.#core }, login)
  }

  /** Tells a CIBA client to fetch the result. */
  sendPing(login: Login, fault = login.fault): Promise<void> {
    const event = newEvent('ping', 'POST', this.client.backchannel_client_notification_endpoint ?? '')
    return ping(this.#exchange(event, login, fault), login)
  }

  /** For each CIBA request whose fault sets no other. */
  setPollInterval(seconds: number): void {
    this.#core.pollInterval = seconds
  }

  /** The caller makes the call, and completes its event. */
  async prepareApiCall(login: Login, certificateThumbprint?: string): Promise<ApiCall & { event: OpEvent }> {
    const { method = '', url = '' } = this.#core.policy.api ?? {}
    const event = newEvent('api', method, url)
    login.log.add(event)
    return { event, ...(await prepareApiCall(this.#exchange(event, login), login, certificateThumbprint)) }
  }

  #exchange(event: OpEvent, login: Login, fault?: Fault): Exchange {
    return Object.assign(new Exchange(this.#core, this.#tenants.main, event), { login, fault })
  }

  async #store(client: ClientMetadata): Promise<void> {
    const metadata = forProvider(client)
    await this.#core.store.adapter('Client').upsert(client.client_id, metadata, 0)
    await this.#tenants.main.Client.find(client.client_id).catch((error) => {
      throw new SetupError(`The mock OP cannot register "client": ${error.error_description ?? messageOf(error)}.`)
    })
    this.#core.client = client
  }

  persona(label: string): Persona {
    const { user } = this.#core.policy
    return user ? pinnedPersona(user) : personaFor(this.#seed, label)
  }

  /** `label` picks the persona. A browser gets the login by carrying its `id` in the binding cookie. */
  openLogin(label: string, fault: Fault = {}, persona = this.persona(label)): Login {
    const login = new Login(persona, personaFor(this.#seed, `${label}/stranger`), fault)
    this.#core.logins.add(login)
    return login
  }

  /** By the value of the binding cookie. */
  findLogin(id: string): Login | undefined {
    return this.#core.logins.find(id)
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

  async stop(): Promise<void> {
    await Promise.all(this.#stops.map((stop) => stop()))
  }
}
