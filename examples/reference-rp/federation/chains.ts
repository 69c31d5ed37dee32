import { readFileSync } from 'node:fs'
import type { JSONWebKeySet } from 'jose'
import { ensure } from '../refusal.ts'
import type { Settings } from '../settings.ts'
import type { Constraints, Statement, Statements } from './statements.ts'

export interface Chain {
  leaf: Statement
  /** From the one about the leaf up to the anchor's. */
  above: Statement[]
  anchor: Statement
}

type Uses = { settings: Settings; statements: Statements }

const isWithin = (host: string) => (name: string) => (name.startsWith('.') ? host.endsWith(name) : host === name)

/** Finds a chain from an entity to the RP's anchor, and checks its signatures and its constraints. */
export class Chains {
  readonly #uses: Uses

  constructor(uses: Uses) {
    this.#uses = uses
  }

  async resolve(id: string): Promise<Chain> {
    const leaf = await this.#uses.statements.configurationOf(id)
    const chain = { leaf, ...(await this.#upFrom(leaf, [id])) }
    ensure(await this.isLeafVouchedFor(chain), "the entity's own statement has no vouched signature")
    ensure(await this.areLinksSigned(chain), "a superior's statement has no vouched signature")
    for (const [depth, { constraints }] of chain.above.entries())
      ensure(!constraints || this.meets(constraints, id, depth), 'the chain breaks a constraint')
    return chain
  }

  hintsOf({ authority_hints = [] }: Statement): string[] {
    return authority_hints
  }

  isAnchor({ sub }: Statement): boolean {
    return sub === this.#uses.settings.trustAnchor
  }

  anchorKeys(_served: Statement): JSONWebKeySet {
    return JSON.parse(readFileSync(this.#uses.settings.trustAnchorJwksFile ?? '', 'utf8'))
  }

  async isLeafVouchedFor({ leaf, above: [first] }: Chain): Promise<boolean> {
    const { statements } = this.#uses
    return (
      first !== undefined && (await statements.isSignedBy(leaf, leaf.jwks)) && statements.isSignedBy(leaf, first.jwks)
    )
  }

  async areLinksSigned({ above, anchor }: Chain): Promise<boolean> {
    const keysOf = (index: number): JSONWebKeySet => above[index + 1]?.jwks ?? this.anchorKeys(anchor)
    const checks = [...above, anchor].map((statement, index) =>
      this.#uses.statements.isSignedBy(statement, keysOf(index)),
    )
    return (await Promise.all(checks)).every(Boolean)
  }

  /** `depth` counts the intermediates below whoever set them. */
  meets(constraints: Constraints, id: string, depth: number): boolean {
    const { max_path_length = depth, naming_constraints: names, allowed_entity_types: types } = constraints
    const covers = isWithin(new URL(id).hostname)
    const isNamed = !names?.excluded?.some(covers) && (names?.permitted?.some(covers) ?? true)
    return depth <= max_path_length && isNamed && (types?.includes('openid_provider') ?? true)
  }

  async #upFrom(entity: Statement, seen: string[]): Promise<Omit<Chain, 'leaf'>> {
    const { statements } = this.#uses
    let problem: unknown = new Error(`${entity.sub} has no superior that leads to our anchor`)
    for (const hint of this.hintsOf(entity).filter((id) => !seen.includes(id))) {
      try {
        const superior = await statements.configurationOf(hint)
        const rest = this.isAnchor(superior)
          ? { above: [], anchor: superior }
          : await this.#upFrom(superior, [...seen, hint])
        return { ...rest, above: [await statements.statementBy(superior, entity.sub), ...rest.above] }
      } catch (error) {
        problem = error
      }
    }
    throw problem
  }
}
