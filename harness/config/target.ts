import { resolve } from 'node:path'
import type { Address } from '../../mock-op/http/http-request.ts'
import { type ClientMetadata, TOKEN_EXCHANGE } from '../../mock-op/messages/client.ts'
import type { Policy } from '../../mock-op/messages/messages.ts'
import { type OptIns, usesMtls } from '../../mock-op/provider/features.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import { LibraryApp } from '../kinds/library/library-app.ts'
import { kindOf } from './consistency.ts'
import { DEFAULT_CLIENT, DEFAULT_ISSUER } from './defaults.ts'
import type { TargetConfig } from './schema.ts'

/** What the mock OP needs of a target, with every default filled in. */
export interface ProviderTarget extends Pick<TargetConfig, 'tls' | 'claims'> {
  issuer: string
  listen: Address
  /** Absent when the browser finds the issuer's host by itself. */
  browserRoute?: Address
  client: ClientMetadata
  policy: Policy
  optIns: OptIns
  /** Present when the client uses mutual TLS. */
  mtlsPort?: number
  rules: Rule[]
  /** What relative paths start from. */
  directory: string
}

export interface Target extends ProviderTarget, Omit<TargetConfig, keyof ProviderTarget | 'timeouts'> {
  name: string
  kind: ReturnType<typeof kindOf>
  timeoutsMs: { start: number; page: number; settle: number }
  /** For a library: how requests reach it. */
  transport?: LibraryApp['transport']
}

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host)

const unbracketed = (host: string): string => host.replace(/^\[|\]$/g, '')

function parseAddress(text: string): Address {
  const colon = text.lastIndexOf(':')
  return { host: unbracketed(text.slice(0, colon)), port: Number(text.slice(colon + 1)) }
}

export function addressOf(url: string): Address {
  const { hostname, port, protocol } = new URL(url)
  return { host: unbracketed(hostname), port: Number(port || (protocol === 'https:' ? 443 : 80)) }
}

function addresses(issuer: string, config: TargetConfig): Pick<Target, 'listen' | 'browserRoute'> {
  const named = addressOf(issuer)
  // The OP signs anyone in, so it leaves loopback only when told to.
  const listen = config.listen
    ? parseAddress(config.listen)
    : { ...named, host: isLoopback(named.host) ? named.host : '127.0.0.1' }
  if (config.browserRoute) return { listen, browserRoute: parseAddress(config.browserRoute) }
  const behindProxy = config.tls === false
  if (behindProxy || (listen.host === named.host && listen.port === named.port)) return { listen }
  return {
    listen,
    browserRoute: { ...listen, host: ['0.0.0.0', '::', 'localhost'].includes(listen.host) ? '127.0.0.1' : listen.host },
  }
}

/** An API needs a client only to introspect or exchange tokens. */
const apiClient = (url = ''): ClientMetadata => ({
  client_id: DEFAULT_CLIENT.id,
  client_secret: DEFAULT_CLIENT.secret,
  redirect_uris: [new URL('/', url).href],
  grant_types: [TOKEN_EXCHANGE],
})

function clientOf({ client, refresh, url }: TargetConfig): ClientMetadata {
  if (!client) return apiClient(url)
  const namesItsCertificate = Object.keys(client).some((key) => key.startsWith('tls_client_auth_'))
  return {
    ...(refresh && { grant_types: ['authorization_code', 'refresh_token'] }),
    ...(client.token_endpoint_auth_method === 'tls_client_auth' &&
      !namesItsCertificate && { tls_client_auth_subject_dn: `CN=${client.client_id}` }),
    ...client,
  }
}

function policyOf(config: TargetConfig): Policy {
  const { trustedAudiences, clockTolerance, requiredAmr, webfingerUrl } = config
  const {
    url,
    method = 'GET',
    audience = '',
    scope,
    binding,
    upstream,
    workload,
    typ = workload ? 'JWT' : 'at+jwt',
  } = config
  const api = url === undefined ? undefined : { url, method, audience, scope, binding, upstream, workload, typ }
  return { trustedAudiences, clockTolerance, requiredAmr, webfingerUrl, api }
}

export function resolveProviderTarget(config: TargetConfig, rules: Rule[], directory: string): ProviderTarget {
  const {
    issuer = DEFAULT_ISSUER,
    tls,
    claims,
    dynamicRegistration,
    sessionManagement,
    mtlsPort = addressOf(issuer).port + 1,
  } = config
  const client = clientOf(config)
  return {
    ...{ issuer, tls, claims, rules, client, ...addresses(issuer, config) },
    policy: policyOf(config),
    optIns: { dynamicRegistration, sessionManagement },
    mtlsPort: usesMtls(client) ? mtlsPort : undefined,
    directory: resolve(directory),
  }
}

export function resolveTarget(config: TargetConfig, rules: Rule[], directory: string): Target {
  const { browserRoute: _, timeouts = {}, library, ...plain } = config
  const { start = config.start ? 60 : 5, page = 10, settle = 0.1 } = timeouts
  const provider = resolveProviderTarget(config, rules, directory)
  const kind = kindOf(config)
  const app = library && new LibraryApp(library, provider.client.redirect_uris[0] as string)
  return {
    ...{ ...plain, ...provider, kind },
    ...(app && { ...app.keys, transport: app.transport }),
    name: config.name ?? (kind === 'api' ? 'api' : provider.client.client_id),
    timeoutsMs: { start: start * 1000, page: page * 1000, settle: settle * 1000 },
  }
}
