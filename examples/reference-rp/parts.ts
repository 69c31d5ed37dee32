import { Bindings } from './api/bindings.ts'
import { OrdersApi } from './api/orders.ts'
import { Polling } from './ciba/polling.ts'
import { BackchannelRequests } from './ciba/requests.ts'
import { CibaRoutes } from './ciba/routes.ts'
import { Chains } from './federation/chains.ts'
import { Membership } from './federation/membership.ts'
import { Policies } from './federation/policies.ts'
import { Statements } from './federation/statements.ts'
import { AuthorizationRequests } from './protocol/authorization-request.ts'
import { Callbacks } from './protocol/callback.ts'
import { ClaimSources } from './protocol/claim-sources.ts'
import { ClientAuthentication } from './protocol/client-authentication.ts'
import { Discovery } from './protocol/discovery.ts'
import { Dpop } from './protocol/dpop.ts'
import { Http } from './protocol/http.ts'
import { OpClient } from './protocol/op-client.ts'
import { Providers } from './protocol/providers.ts'
import { Refresh } from './protocol/refresh.ts'
import { Registration } from './protocol/registration.ts'
import { RelyingParty } from './protocol/relying-party.ts'
import { UserInfo } from './protocol/userinfo.ts'
import type { Settings } from './settings.ts'
import { ClaimChecks } from './tokens/claims.ts'
import { Decryption } from './tokens/decryption.ts'
import { IdTokens } from './tokens/id-token.ts'
import { KeySet } from './tokens/key-set.ts'
import { LogoutTokens } from './tokens/logout-token.ts'
import { OwnKeys } from './tokens/own-keys.ts'
import { Signatures } from './tokens/signature.ts'
import { Accounts } from './web/accounts.ts'
import { FindingRoutes } from './web/finding-routes.ts'
import { LoginRoutes } from './web/login-routes.ts'
import { LogoutRoutes } from './web/logout-routes.ts'
import { Sessions } from './web/sessions.ts'

export interface Parts {
  settings: Settings
  http: Http
  discovery: Discovery
  statements: Statements
  chains: Chains
  policies: Policies
  membership: Membership
  registration: Registration
  ownKeys: OwnKeys
  keys: KeySet
  signatures: Signatures
  decryption: Decryption
  claims: ClaimChecks
  idTokens: IdTokens
  logoutTokens: LogoutTokens
  authentication: ClientAuthentication
  dpop: Dpop
  op: OpClient
  requests: AuthorizationRequests
  callbacks: Callbacks
  sources: ClaimSources
  userinfo: UserInfo
  rp: RelyingParty
  providers: Providers
  refresh: Refresh
  sessions: Sessions
  accounts: Accounts
  login: LoginRoutes
  logout: LogoutRoutes
  finding: FindingRoutes
  backchannel: BackchannelRequests
  polling: Polling
  ciba: CibaRoutes
  bindings: Bindings
  api: OrdersApi
}

/** A correct RP, and a correct API. Neither has spoken to the OP yet. */
export function assemble(given: Settings, log: (line: string) => void = () => {}): Parts {
  const settings = { ...given }
  const http = new Http(settings)
  const ownKeys = new OwnKeys(settings)
  const statements = new Statements(http)
  const federation = { statements, chains: new Chains({ settings, statements }), policies: new Policies() }
  const membership = new Membership({ settings, http, ownKeys, ...federation })
  const discovery = new Discovery(http, settings.trustAnchor ? membership : undefined)
  const registration = new Registration({ settings, http, discovery })
  const keys = new KeySet(http, () => discovery.metadata.jwks_uri)
  const signatures = new Signatures({ settings, keys })
  const decryption = new Decryption(settings)
  const claims = new ClaimChecks(settings)
  const authentication = new ClientAuthentication({ settings, discovery, ownKeys })
  const dpop = new Dpop(http)
  const op = new OpClient({ settings, http, discovery, authentication, dpop })
  const base = { settings, http, discovery, ownKeys, signatures, decryption, claims, op }

  const idTokens = new IdTokens(base)
  const logoutTokens = new LogoutTokens(base)
  const requests = new AuthorizationRequests(base)
  const callbacks = new Callbacks(base)
  const sources = new ClaimSources(base)
  const userinfo = new UserInfo({ ...base, sources })
  const rp = new RelyingParty({ ...base, callbacks, idTokens, userinfo })
  const refresh = new Refresh({ settings, op, idTokens, userinfo })
  const providers = new Providers(settings, { discovery, requests, rp })
  const protocol = { providers, idTokens, logoutTokens, requests, callbacks, sources, userinfo, rp, refresh }

  const sessions = new Sessions()
  const bindings = new Bindings()
  const all = {
    ...base,
    ...protocol,
    ...federation,
    membership,
    registration,
    keys,
    authentication,
    dpop,
    sessions,
    accounts: new Accounts(),
    backchannel: new BackchannelRequests(base),
    polling: new Polling(op),
    bindings,
  }
  return {
    ...all,
    login: new LoginRoutes({ ...all, log }),
    logout: new LogoutRoutes(all),
    finding: new FindingRoutes(all),
    ciba: new CibaRoutes({ ...all, log }),
    api: new OrdersApi(all),
  }
}

export async function connect({ settings, discovery, registration }: Parts): Promise<void> {
  await discovery.adopt(settings.issuer)
  if (settings.registers) await registration.register()
}
