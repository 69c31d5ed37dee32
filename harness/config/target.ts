import { resolve } from 'node:path'
import type { ClientMetadata } from '../../mock-op/client.ts'
import type { Address } from '../../mock-op/http-request.ts'
import type { Policy } from '../../mock-op/messages.ts'
import type { Rule } from '../../suites/rule.ts'
import { DEFAULT_ISSUER } from './defaults.ts'
import type { TargetConfig } from './schema.ts'

/** A target with every default filled in. */
export interface Target extends Omit<TargetConfig, 'listen' | 'browserRoute' | 'client' | 'timeouts'> {
  name: string
  issuer: string
  listen: Address
  /** Absent when the browser finds the issuer's host by itself. */
  browserRoute?: Address
  client: ClientMetadata
  policy: Policy
  rules: Rule[]
  timeoutsMs: { start: number; page: number; settle: number }
  /** What relative paths start from. */
  directory: string
}

export const isLoopback = (host: string): boolean => /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host)

const unbracketed = (host: string): string => host.replace(/^\[|\]$/g, '')

export function parseAddress(text: string): Address {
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

export function resolveTarget(config: TargetConfig, rules: Rule[], directory: string): Target {
  const {
    issuer = DEFAULT_ISSUER,
    client,
    refresh,
    trustedAudiences,
    clockTolerance,
    requiredAmr,
    timeouts = {},
  } = config
  const { listen: _listen, browserRoute: _route, ...plain } = config
  return {
    ...plain,
    ...addresses(issuer, config),
    name: config.name ?? client.client_id,
    issuer,
    client: { ...(refresh && { grant_types: ['authorization_code', 'refresh_token'] }), ...client },
    policy: { trustedAudiences, clockTolerance, requiredAmr },
    rules,
    timeoutsMs: {
      start: (timeouts.start ?? (config.start ? 60 : 5)) * 1000,
      page: (timeouts.page ?? 10) * 1000,
      settle: (timeouts.settle ?? 0.1) * 1000,
    },
    directory: resolve(directory),
  }
}
