import { Http } from '../protocol/http.ts'
import { Certificates } from './certificates.ts'
import { Encryption } from './exchange/encryption.ts'
import { Queries } from './exchange/queries.ts'
import { Requests } from './exchange/requests.ts'
import { Responses } from './exchange/responses.ts'
import { Signer } from './exchange/signer.ts'
import { Transactions } from './exchange/transactions.ts'
import { DeviceAuth } from './mdoc/device-auth.ts'
import { Mdocs } from './mdoc/documents.ts'
import { SdJwts } from './sd-jwt/credentials.ts'
import { Disclosures } from './sd-jwt/disclosures.ts'
import { IssuerKeys } from './sd-jwt/issuer-keys.ts'
import { KeyBinding } from './sd-jwt/key-binding.ts'
import { StatusLists } from './sd-jwt/status-lists.ts'
import { SelfIssuedTokens } from './self-issued.ts'
import type { VerifierSettings } from './settings.ts'
import { UserRoutes } from './web/user-routes.ts'
import { WalletRoutes } from './web/wallet-routes.ts'

export type VerifierParts = ReturnType<typeof assembleVerifier>

/** A correct OpenID4VP verifier. */
export function assembleVerifier(given: VerifierSettings, log: (line: string) => void = () => {}) {
  const settings = { ...given }
  const http = new Http(settings)
  const certificates = new Certificates(settings)
  const issuerKeys = new IssuerKeys({ settings, http, certificates })
  const checks = {
    certificates,
    issuerKeys,
    disclosures: new Disclosures(),
    keyBinding: new KeyBinding(),
    statusLists: new StatusLists({ http, issuerKeys }),
    deviceAuth: new DeviceAuth(),
  }
  const base = {
    settings,
    sdJwts: new SdJwts({ settings, ...checks }),
    mdocs: new Mdocs(checks),
    selfIssued: new SelfIssuedTokens(),
    queries: new Queries(settings),
    signer: new Signer(settings),
    encryption: new Encryption(),
    transactions: new Transactions(),
  }
  const all = { ...checks, ...base, requests: new Requests(base), responses: new Responses({ ...base, log }) }
  return { ...all, wallet: new WalletRoutes(all), user: new UserRoutes(all) }
}
