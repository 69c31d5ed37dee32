import { existsSync } from 'node:fs'
import { dirname, extname, resolve } from 'node:path'
import { fileURLToPath } from 'node:url'
import { membersOf } from '../../base/members.ts'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import { casesOf, knownIds } from '../../suites/entries.ts'
import type { Profile } from '../../suites/kit/levels.ts'
import type { Rule } from '../../suites/kit/rule.ts'
import { kindOf } from '../../suites/kit/rule-kind.ts'
import { tokenRules } from '../../suites/token-rules.ts'
import { type DataFile, inMemory, type Path, parseDataFile } from '../files/data-file.ts'
import { problemsError, validated } from '../files/schema-problems.ts'
import { readTextFile } from '../files/text-file.ts'
import type { ScorableTarget } from '../kinds/kind.ts'
import { inconsistencies, kindFor, missingRedirect, sharedPaths } from './consistency.ts'
import { withCustomRules } from './custom-rules.ts'
import { normalise } from './normalise.ts'
import { configSchema, providerSchema, type TargetConfig, targetSchema } from './schema.ts'
import { type ProviderTarget, resolveProviderTarget, resolveTarget } from './target.ts'

export interface LoadedConfig {
  /** As the user gave it. Absent for a config that is an object, or that was found by its name. */
  path?: string
  /** The file that was read, if any. */
  file?: string
  profile?: Profile
  browser?: string
  stateDir: string
  targets: ScorableTarget[]
}

const MAX_CONFIG_BYTES = 2 ** 20
export const STATE_DIR = '.oidc-gauntlet'
const CONFIG_NAMES = ['ts', 'mts', 'js', 'mjs', 'yaml', 'yml', 'json'].map((ending) => `gauntlet.config.${ending}`)

export const configsHere = (): string[] => CONFIG_NAMES.filter((name) => existsSync(name))

function findConfig(): string {
  const [found, another] = configsHere()
  if (another) throw new SetupError(`Both ${found} and ${another} are here. Pick one with --config.`)
  if (found) return found
  throw new SetupError(
    'There is no gauntlet.config.{ts,js,yaml,json} here. Write one with `oidc-gauntlet init`, or pass --config.',
  )
}

async function evaluate(source: string, path: string): Promise<DataFile> {
  const { createJiti } = await import('jiti')
  // With the alias, a config loads also where the package is not installed beside it, as under npx.
  const self = fileURLToPath(new URL(`../index${extname(import.meta.url)}`, import.meta.url))
  const jiti = createJiti(import.meta.url, { alias: { 'oidc-gauntlet': self }, moduleCache: false, fsCache: false })
  let value: unknown
  try {
    const module = await jiti.evalModule(source, { filename: resolve(path), async: true, forceTranspile: true })
    value = await (membersOf(module).default ?? module)
  } catch (error) {
    throw new SetupError(`${path} could not be loaded: ${messageOf(error).split('\nRequire stack')[0]}`)
  }
  const placeOf = (keys: Path): string => {
    const key = String(keys.findLast((part) => typeof part === 'string')).replace(/\W/g, '\\$&')
    const lines = source
      .split('\n')
      .flatMap((line, index) => (new RegExp(`(^|[\\s{,'"])${key}['"]?\\s*:`).test(line) ? [index + 1] : []))
    return lines.length === 1 ? `${path}:${lines[0]}` : path
  }
  return { ...inMemory(value, path), placeOf }
}

function toTarget(config: TargetConfig, file: DataFile, at: Path, directory: string, builtIn: Rule[]): ScorableTarget {
  const kind = kindFor(config)
  const rules = withCustomRules(builtIn, config.rules ?? [], file, at)
  const problems = inconsistencies(config, kind, rules).map(({ path, message }) => ({
    path: [...at, ...path],
    message,
  }))
  if (problems.length > 0) throw problemsError(file, problems)
  const { calibrate, ...part } = kind.resolve(config)
  return { ...resolveTarget(config, part, { rules, directory, ruleKind: kind.ruleKind }), calibrate }
}

export function resolveConfig(file: DataFile, directory: string, builtIn = tokenRules): LoadedConfig {
  const {
    $schema: _,
    profile,
    browser,
    stateDir,
    targets: listed,
    ...defaults
  } = validated(configSchema, normalise(file), file)
  const targets = (listed ?? [{}]).map((own, index) => {
    const at = listed ? ['targets', index] : []
    return toTarget(validated(targetSchema, { ...defaults, ...own }, file, at), file, at, directory, builtIn)
  })
  const repeated = targets.findIndex(({ name }, index) => targets.findIndex((other) => other.name === name) < index)
  if (repeated >= 0) {
    const message = `Two targets are named "${targets[repeated]?.name}". Give each its own "name".`
    throw problemsError(file, [{ path: ['targets', repeated], message }])
  }
  return {
    profile,
    browser: browser && (/[\\/]/.test(browser) ? resolve(directory, browser) : browser),
    stateDir: resolve(directory, stateDir ?? STATE_DIR),
    targets,
  }
}

/** The whole catalogue only where a target, or an ID in the config or in `selectors`, may need more than its token rules. */
export async function rulesFor(file: DataFile, selectors: string[] = []): Promise<Rule[]> {
  const { targets = [{}], ...defaults } = validated(configSchema, normalise(file), file)
  const configs = targets.map((own) => ({ ...defaults, ...own }))
  const ids = configs.flatMap(({ levels = {}, skip = [] }) => [...Object.keys(levels), ...skip.map(({ id }) => id)])
  const known = knownIds(casesOf(tokenRules))
  const isEnough =
    configs.every((config) => tokenRules.some((rule) => kindOf(rule) === kindFor(config).ruleKind)) &&
    [...ids, ...selectors].every((id) => known.includes(id))
  return isEnough ? tokenRules : (await import('../../suites/catalogue.ts')).catalogue
}

export async function loadConfig(given?: string, selectors?: string[]): Promise<LoadedConfig> {
  const path = given ?? findConfig()
  const text = readTextFile(path, MAX_CONFIG_BYTES)
  const file = /\.[cm]?[jt]s$/i.test(path) ? await evaluate(text, path) : parseDataFile(text, path)
  return { ...resolveConfig(file, dirname(path), await rulesFor(file, selectors)), path: given, file: path }
}

/** For the mock OP alone. */
export function resolveProvider(config: unknown): { target: ProviderTarget; stateDir: string } {
  const file = inMemory(config, 'config')
  const {
    stateDir = STATE_DIR,
    client,
    audience,
    user,
    rules = [],
    ...common
  } = validated(providerSchema, normalise(file), file)
  const problems = [...missingRedirect(client), ...sharedPaths(common)]
  if (problems.length > 0) throw problemsError(file, problems)
  return {
    target: resolveProviderTarget(
      common,
      { client, policy: { audience, user } },
      { rules: withCustomRules(tokenRules, rules, file, []), directory: '.' },
    ),
    stateDir: resolve(stateDir),
  }
}
