import { usesMtls } from '../../mock-op/provider/features.ts'
import { WORKLOAD_SUBJECTS } from '../../mock-op/provider/workloads.ts'
import { casesOf, knownIds } from '../../suites/catalogue.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import { didYouMean } from '../files/nearest.ts'
import type { Problem } from '../files/schema-problems.ts'
import type { TargetConfig } from './schema.ts'

type Key = keyof TargetConfig

const WEB_KEYS: Key[] = ['login', 'signedIn', 'refresh', 'logout', 'sessionManagement', 'webfingerUrl']
const API_KEYS: Key[] = ['url', 'method', 'audience', 'scope', 'typ', 'binding', 'upstream', 'workload', 'allowedText']

const KINDS: Record<'web' | 'library' | 'api', { name: string; needs: Key[]; refuses: Key[] }> = {
  web: { name: 'a web app, without "kind: api"', needs: ['client', 'login'], refuses: [...API_KEYS, 'library'] },
  library: { name: 'a library', needs: ['client', 'library'], refuses: [...WEB_KEYS, ...API_KEYS, 'start'] },
  api: { name: 'an API', needs: ['url', 'audience'], refuses: [...WEB_KEYS, 'library', 'rules'] },
}

const SUBJECT_EXAMPLES = {
  'github-actions': 'repo:OWNER/NAME:ref:refs/heads/main',
  kubernetes: 'system:serviceaccount:NAMESPACE:NAME',
}

export const kindOf = ({ kind, library }: TargetConfig): keyof typeof KINDS => kind ?? (library ? 'library' : 'web')

/** What is wrong between the keys of a target, each of which is valid alone. */
export function inconsistencies(config: TargetConfig, rules: Rule[]): Problem[] {
  const { name, needs, refuses } = KINDS[kindOf(config)]
  const { client, issuer = '', tls, workload, binding, url = '', levels = {} } = config
  const ids = knownIds(casesOf(rules))
  const when = (condition: unknown, path: string[], message: string): Problem[] =>
    condition ? [{ path, message }] : []
  return [
    ...needs.flatMap((key) => when(!config[key], [key], `"${key}" is missing.`)),
    ...refuses.flatMap((key) =>
      when(config[key] !== undefined, [key], `"${key}" has no place in the target of ${name}.`),
    ),
    ...Object.keys(levels).flatMap((id) =>
      when(!ids.includes(id), ['levels', id], `"levels" names the unknown ID "${id}".${didYouMean(id, ids)}`),
    ),
    ...when(tls && !issuer.startsWith('https:'), ['tls'], '"tls" needs an issuer that begins with https://.'),
    ...when(
      client && usesMtls(client) && (!issuer.startsWith('https:') || tls === false),
      ['client'],
      'Mutual TLS needs an https issuer, with no proxy that ends TLS.',
    ),
    ...when(
      binding === 'certificate' && !url.startsWith('https:'),
      ['binding'],
      '"binding: certificate" needs a "url" that begins with https://.',
    ),
    ...when(
      workload && !WORKLOAD_SUBJECTS[workload.platform].test(workload.subject),
      ['workload', 'subject'],
      `"workload.subject" must look like ${workload && SUBJECT_EXAMPLES[workload.platform]}.`,
    ),
  ]
}
