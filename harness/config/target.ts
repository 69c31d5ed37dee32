import { resolve } from 'node:path'
import { firstOf } from '../../base/first-of.ts'
import type { Address, HttpRequest, HttpResponse } from '../../mock-op/http/http-request.ts'
import { LOOKALIKES } from '../../mock-op/lookalikes/all.ts'
import type { LookalikeName } from '../../mock-op/lookalikes/names.ts'
import type { ClientMetadata } from '../../mock-op/messages/client.ts'
import type { Policy } from '../../mock-op/messages/messages.ts'
import { withoutWildcard } from '../../mock-op/messages/redirect-uris.ts'
import type { MockOp } from '../../mock-op/mock-op.ts'
import { type OptIns, usesMtls } from '../../mock-op/provider/features.ts'
import type { StateFolder } from '../../mock-op/state/state-folder.ts'
import type { TargetResult } from '../../reports/result.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import type { Anchor, Credentials } from '../process/hand-over.ts'
import { DEFAULT_ISSUER } from './defaults.ts'
import type { CommonConfig, StartConfig } from './keys.ts'

interface ProviderPart {
  client: ClientMetadata
  policy?: Policy
  optIns?: OptIns
}

/** What a kind makes of its own keys. */
export interface TargetPart extends ProviderPart {
  /** By default the client ID. */
  defaultName?: string
  start?: StartConfig
  /** A started target is up once the root of this answers. By default the first redirect URI. */
  homeUrl?: string
  /** Where a target that someone else runs is waited for. By default `homeUrl`. */
  entryUrl?: string
  /** For a kind that leaves no choice. */
  fixedDriver?: 'http'
  /** For a target with no socket: how requests reach it. */
  transport?(request: HttpRequest): Promise<HttpResponse>
  /** What a started target is told beside the usual. */
  handed?: Partial<Credentials>
  /** The suites, rules and cases that it can have, where those are not all of its `ruleKind`. */
  takes?: string[]
  /** Sets up other parties beside the OP, before the target starts. Returns what the target is told of them. */
  prepare?(op: MockOp, state: StateFolder): Promise<Anchor>
  /** Loads the code that calibration will need, while the target starts. */
  preload?(): Promise<unknown>
  /** Keys that bear on verdicts, for the record. */
  declared?: TargetResult['declared']
}

/** What the mock OP needs of a target, with every default filled in. */
export interface ProviderTarget
  extends Required<ProviderPart>,
    Pick<CommonConfig, 'tls' | 'claims' | 'provider' | 'endpoints' | 'browserHost'> {
  issuer: string
  listen: Address
  /** Absent when the browser finds the issuer's host by itself. */
  browserRoute?: Address
  /** Present when the client uses mutual TLS. */
  mtlsPort?: number
  rules: Rule[]
  /** What relative paths start from. */
  directory: string
}

/** A target of any kind. */
export interface Target
  extends ProviderTarget,
    Pick<CommonConfig, 'levels' | 'driver' | 'workers'>,
    Pick<TargetPart, 'start' | 'fixedDriver' | 'transport' | 'handed' | 'takes' | 'prepare' | 'preload'>,
    Required<Pick<TargetPart, 'homeUrl' | 'entryUrl' | 'declared'>> {
  name: string
  /** The name of the `RuleKind` that it is scored on. */
  ruleKind: string
  skip: NonNullable<CommonConfig['skip']>
  timeoutsMs: { start: number; page: number; settle: number }
}

export const firstRedirectUri = (client: ClientMetadata): string => withoutWildcard(firstOf(client.redirect_uris))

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

function addresses(issuer: string, config: CommonConfig): Pick<Target, 'listen' | 'browserRoute'> {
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

function withCertificateName(client: ClientMetadata): ClientMetadata {
  const isNamed = Object.keys(client).some((key) => key.startsWith('tls_client_auth_'))
  return client.token_endpoint_auth_method === 'tls_client_auth' && !isNamed
    ? { tls_client_auth_subject_dn: `CN=${client.client_id}`, ...client }
    : client
}

export const defaultIssuer = (provider?: LookalikeName): string =>
  provider ? LOOKALIKES[provider].issuer : DEFAULT_ISSUER

type Surroundings = Pick<ProviderTarget, 'rules' | 'directory'>

export function resolveProviderTarget(
  config: CommonConfig,
  part: ProviderPart,
  { rules, directory }: Surroundings,
): ProviderTarget {
  const { provider, endpoints, browserHost } = config
  const {
    issuer = defaultIssuer(provider),
    tls,
    claims,
    dynamicRegistration,
    mtlsPort = addressOf(issuer).port + 1,
  } = config
  const { trustedAudiences, clockTolerance, requiredAmr } = config
  const client = withCertificateName(part.client)
  return {
    issuer,
    provider,
    endpoints,
    browserHost,
    tls,
    claims,
    rules,
    client,
    ...addresses(issuer, config),
    policy: { trustedAudiences, clockTolerance, requiredAmr, ...part.policy },
    optIns: { dynamicRegistration, ...part.optIns },
    mtlsPort: usesMtls(client) ? mtlsPort : undefined,
    directory: resolve(directory),
  }
}

export function resolveTarget(
  config: CommonConfig,
  part: TargetPart,
  { ruleKind, ...surroundings }: Surroundings & Pick<Target, 'ruleKind'>,
): Target {
  const { client, start, fixedDriver, transport, handed, homeUrl = firstRedirectUri(client), entryUrl = homeUrl } = part
  const { levels, driver, workers, trustedAudiences, clockTolerance, requiredAmr, timeouts = {} } = config
  const { start: startSeconds = start ? 60 : 5, page = 10, settle = 0.1 } = timeouts
  return {
    ...resolveProviderTarget(config, part, surroundings),
    name: config.name ?? part.defaultName ?? client.client_id,
    ruleKind,
    levels,
    skip: config.skip ?? [],
    driver,
    workers,
    start,
    fixedDriver,
    transport,
    handed,
    takes: part.takes,
    prepare: part.prepare,
    preload: part.preload,
    homeUrl,
    entryUrl,
    declared: { provider: config.provider, trustedAudiences, clockTolerance, requiredAmr, levels, ...part.declared },
    timeoutsMs: { start: startSeconds * 1000, page: page * 1000, settle: settle * 1000 },
  }
}
