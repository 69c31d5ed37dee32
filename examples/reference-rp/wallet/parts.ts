import { Dpop } from '../protocol/dpop.ts'
import { Http } from '../protocol/http.ts'
import { Attestations } from './attestations.ts'
import { Channel } from './channel.ts'
import { Collector } from './collector.ts'
import { CredentialChecks } from './credential-checks.ts'
import { Grants } from './grants.ts'
import { Issuers } from './issuers.ts'
import { Offers } from './offers.ts'
import { WalletRoutes } from './routes.ts'
import type { WalletSettings } from './settings.ts'
import { Trust } from './trust.ts'

export interface WalletParts {
  settings: WalletSettings
  http: Http
  dpop: Dpop
  trust: Trust
  issuers: Issuers
  offers: Offers
  attestations: Attestations
  grants: Grants
  channel: Channel
  credentials: CredentialChecks
  collector: Collector
  wallet: WalletRoutes
}

/** A correct wallet. */
export function assembleWallet(given: WalletSettings, log: (line: string) => void = () => {}): WalletParts {
  const settings = { ...given }
  const http = new Http(settings)
  const base = { settings, http, dpop: new Dpop(http) }
  const trust = new Trust(settings)
  const issuers = new Issuers({ ...base, trust })
  const offers = new Offers({ ...base, issuers })
  const attestations = new Attestations(base)
  const grants = new Grants({ ...base, attestations })
  const channel = new Channel(base)
  const credentials = new CredentialChecks(trust)
  const collector = new Collector({ ...base, channel, credentials })
  const wallet = new WalletRoutes({ offers, grants, collector, log })
  return { ...base, trust, issuers, offers, attestations, grants, channel, credentials, collector, wallet }
}
