import { z } from 'zod'
import { LOOKALIKES } from '../../mock-op/lookalikes/all.ts'
import { usesMtls } from '../../mock-op/provider/features.ts'
import { ROUTES } from '../../mock-op/provider/urls.ts'
import { casesOf, knownIds } from '../../suites/entries.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import { didYouMean } from '../files/nearest.ts'
import { type Problem, problemWhen } from '../files/schema-problems.ts'
import type { Kind } from '../kinds/kind.ts'
import { KINDS } from '../kinds/registry.ts'
import { type CommonConfig, commonSchema } from './keys.ts'
import type { TargetConfig } from './schema.ts'
import { defaultIssuer } from './target.ts'

const givenKeys = (config: TargetConfig): string[] =>
  Object.entries(config).flatMap(([key, value]) => (value === undefined ? [] : key))

export function kindFor(config: TargetConfig): Kind {
  const given = givenKeys(config)
  const isMeant = ({ name, impliedBy = '' }: Kind): boolean =>
    config.kind ? name === config.kind : given.includes(impliedBy)
  return KINDS.find(isMeant) ?? KINDS[0]
}

function kindsWith(key: string): string {
  const names = KINDS.filter(({ keys }) => key in keys).map(({ name }) => `"kind: ${name}"`)
  return names.length > 0 ? ` It goes with ${names.join(' or ')}.` : ''
}

function misplacedKeys(config: TargetConfig, { keys, noun }: Kind): Problem[] {
  const given = givenKeys(config)
  const taken = ['kind', ...Object.keys(commonSchema.shape), ...Object.keys(keys)]
  const required = Object.entries(keys).flatMap(([key, schema]) => (z.safeParse(schema, undefined).success ? [] : key))
  return [
    ...required.flatMap((key) => problemWhen(!given.includes(key), [key], `"${key}" is missing.`)),
    ...given.flatMap((key) =>
      problemWhen(
        !taken.includes(key),
        [key],
        `"${key}" has no place in the target of ${noun}.${config.kind ? '' : kindsWith(key)}`,
      ),
    ),
  ]
}

/** An endpoint on the path of another, or of one of the mock's own pages, would take its requests. */
export function sharedPaths({ provider, endpoints = {} }: Pick<CommonConfig, 'provider' | 'endpoints'>): Problem[] {
  const paths = [ROUTES, provider ? LOOKALIKES[provider].paths : {}, endpoints].flatMap((it) => Object.entries(it))
  return Object.entries(endpoints).flatMap(([name, path]) => {
    const [other] = paths.find(([its, own]) => its !== name && own === path) ?? []
    const message = `"endpoints.${name}" is ${path}, which the mock OP has for "${other}". Give it another path.`
    return problemWhen(other, ['endpoints', name], message)
  })
}

export const missingRedirect = (client: TargetConfig['client']): Problem[] =>
  problemWhen(client?.redirect_uris.length === 0, ['client', 'redirect_uris'], '"client.redirect_uris" is missing.')

/** What is wrong between the keys of a target, each of which is valid alone. */
export function inconsistencies(config: TargetConfig, kind: Kind, rules: Rule[]): Problem[] {
  const { client, issuer = defaultIssuer(config.provider), tls, levels = {}, skip = [] } = config
  const ids = knownIds(casesOf(rules))
  return [
    ...misplacedKeys(config, kind),
    ...(kind.hasNoRedirect ? [] : missingRedirect(client)),
    ...sharedPaths(config),
    ...Object.keys(levels).flatMap((id) =>
      problemWhen(!ids.includes(id), ['levels', id], `"levels" names the unknown ID "${id}".${didYouMean(id, ids)}`),
    ),
    ...skip.flatMap(({ id }, index) =>
      problemWhen(
        !ids.includes(id),
        ['skip', index, 'id'],
        `"skip" names the unknown ID "${id}".${didYouMean(id, ids)}`,
      ),
    ),
    ...problemWhen(tls && !issuer.startsWith('https:'), ['tls'], '"tls" needs an issuer that begins with https://.'),
    ...problemWhen(
      client && usesMtls(client) && (!issuer.startsWith('https:') || tls === false),
      ['client'],
      'Mutual TLS needs an https issuer, with no proxy that ends TLS.',
    ),
    ...kind.problems(config),
  ]
}
