import { fileURLToPath } from 'node:url'
import { firstOf } from '../../base/first-of.ts'
import { freePorts } from '../../base/free-port.ts'
import { SetupError } from '../../base/setup-error.ts'
import { casesIn, isFinding, type Placed, type Result, type TargetResult } from '../../reports/result.ts'
import { catalogue } from '../../suites/catalogue.ts'
import { type LoadedConfig, resolveConfig } from '../config/load.ts'
import type { Config } from '../config/schema.ts'
import { anySelects, checkSelectors } from '../engine/selection.ts'
import { inMemory } from '../files/data-file.ts'
import { withTemporaryFolder } from '../files/temporary-folder.ts'
import { saveReports } from './conclude.ts'
import { print, printError, terminal } from './console.ts'
import { TOURS, type Tour, type Variant } from './demo-tours.ts'
import { execute } from './execute.ts'

const isFlawed = ({ name }: TargetResult): boolean => name.startsWith('flawed')

async function demoConfig(tour: Tour, stateDir: string, browser?: string): Promise<LoadedConfig> {
  const [opPort, port, mtlsPort] = await freePorts(3)
  const script = fileURLToPath(new URL('../../examples/reference-rp/main.js', import.meta.url))
  const target = ({ suffix = '', config, settings }: Variant, flaws: string[]): Config => ({
    ...config,
    name: `${flaws.length > 0 ? 'flawed' : 'strict'}${suffix}`,
    start: {
      // The paths travel in variables, so that no character of theirs means anything to the shell.
      command: process.platform === 'win32' ? '"%RP_NODE%" "%RP_SCRIPT%"' : '"$RP_NODE" "$RP_SCRIPT"',
      env: {
        RP_NODE: process.execPath,
        RP_SCRIPT: script,
        RP_SETTINGS: JSON.stringify({ port, flaws, ...settings }),
        ...(flaws.length > 0 && { NODE_TLS_REJECT_UNAUTHORIZED: '0' }),
      },
    },
  })
  const variants = tour.variants(`http://127.0.0.1:${port}`)
  const targets = variants.flatMap((variant) => [target(variant, []), target(variant, tour.flaws)])
  const issuer = `${tour.hasHttps ? 'https' : 'http'}://localhost:${opPort}`
  const config = resolveConfig(
    inMemory({ stateDir, browser, issuer, mtlsPort, profile: tour.profile, targets }, 'the demo'),
    '.',
    catalogue,
  )
  for (const [index, loaded] of config.targets.entries())
    loaded.rules = loaded.rules.filter(({ id }) => variants[Math.floor(index / 2)]?.hasRule?.(id) ?? true)
  return config
}

function tourFor(selectors: string[]): Tour {
  checkSelectors(
    '--only',
    selectors,
    TOURS.flatMap(({ cases }) => cases.map((id) => ({ id }))),
  )
  const [tour = firstOf(TOURS), another] = TOURS.filter(({ cases }) => cases.some((id) => anySelects(selectors, id)))
  if (another) throw new SetupError('The demo shows one suite at a time. Give --only the IDs of one.')
  return tour
}

function isAsPlanted({ target, testCase: { verdict, expected } }: Placed): boolean {
  return isFlawed(target) && expected === 'rejected' ? isFinding(verdict) : verdict === 'pass'
}

/** The cases that did not come out as planted, for the strict RP and for the flawed one. */
function surprisesIn({ targets }: Result, ids: string[]): string[] {
  const ran = casesIn(targets).filter(({ testCase }) => testCase.verdict !== 'skip')
  return ids.filter((id) =>
    [false, true].some((flawed) => {
      const outcomes = ran.filter(({ target, testCase }) => testCase.id === id && isFlawed(target) === flawed)
      return outcomes.length === 0 || !outcomes.every(isAsPlanted)
    }),
  )
}

export async function demoCommand(flags: {
  out: string
  only?: string[]
  verbose?: boolean
  headed?: boolean
  browser?: string
}): Promise<number> {
  const selectors = flags.only?.flatMap((given) => TOURS.find(({ name }) => name === given)?.cases ?? given)
  const tour = tourFor(selectors ?? [])
  const only = tour.cases.filter((id) => !selectors || anySelects(selectors, id))
  return withTemporaryFolder(async (stateDir) => {
    const config = await demoConfig(tour, stateDir, flags.browser)
    print(tour.introduction, '')
    const result = await execute(config, {
      ...flags,
      only,
      quiet: !flags.verbose,
      rerun: (_target, id) => `npx oidc-gauntlet demo --only ${id}`,
    })
    await saveReports(flags.out, result)
    print('')
    if (result.targets.some(({ error }) => error)) return 2
    const surprises = surprisesIn(result, only)
    if (surprises.length > 0) {
      printError(`These cases did not come out as planted: ${surprises.join(', ')}.`)
      return 1
    }
    print(
      `${terminal.mark('pass')} As planted: the strict RP refused every bad message, and the flawed RP was caught accepting each one.`,
    )
    print('  Next, score your own RP: npx oidc-gauntlet init')
    if (!flags.only) print('  There are more demos: add --only federation, ciba, fapi1, mix-up, verifier or wallet.')
    return 0
  })
}
