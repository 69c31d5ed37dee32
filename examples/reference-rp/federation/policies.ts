import { isDeepStrictEqual } from 'node:util'
import { ensure } from '../refusal.ts'
import type { Json } from '../settings.ts'
import type { Chain } from './chains.ts'
import type { Policy, Statement } from './statements.ts'

/** An OP's metadata, as its chain resolves it. Of the standard operators, this RP's federation uses value and one_of. */
export class Policies {
  metadataOf({ leaf, above }: Chain): Json {
    ensure(
      above.every((statement) => this.understands(statement)),
      'a policy has an unknown critical operator',
    )
    const policy = above.reduceRight<Policy>(
      (upper, lower) => this.#merged(upper, lower.metadata_policy?.openid_provider),
      {},
    )
    return this.applied(policy, { ...leaf.metadata?.openid_provider, ...this.setBy(above[0]) })
  }

  understands({ metadata_policy_crit }: Statement): boolean {
    return metadata_policy_crit === undefined
  }

  setBy(superior?: Statement): Json | undefined {
    return superior?.metadata?.openid_provider
  }

  canMerge(upper: Json, lower: Json): boolean {
    return !('value' in upper && 'value' in lower) || isDeepStrictEqual(upper.value, lower.value)
  }

  applied(policy: Policy, metadata: Json): Json {
    const resolved = { ...metadata }
    for (const [name, { value = metadata[name], one_of }] of Object.entries(policy)) {
      ensure(!Array.isArray(one_of) || value === undefined || one_of.includes(value), `${name} is not allowed`)
      resolved[name] = value
    }
    return resolved
  }

  #merged(upper: Policy, lower: Policy = {}): Policy {
    const merged = { ...upper }
    for (const [name, operators] of Object.entries(lower)) {
      ensure(this.canMerge(upper[name] ?? {}, operators), `the policies for ${name} disagree`)
      merged[name] = { ...operators, ...upper[name] }
    }
    return merged
  }
}
