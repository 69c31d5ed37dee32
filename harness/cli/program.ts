import { Command, Option } from 'commander'
import { PROFILES } from '../../suites/levels.ts'
import { manifest } from '../manifest.ts'
import { list, repeated, wholeNumber } from './flag-values.ts'

const config = (): Option => new Option('--config <file>', 'the config (default: gauntlet.config.{ts,js,yaml,json})')
const ownRules = (): Option => new Option('--config <file>', 'include the rules of this config')
const out = (): Option => new Option('--out <dir>', 'where the reports go').default('gauntlet-report')
const only = (): Option =>
  new Option('--only <ids>', 'run only these suites, rules or cases, such as id-token/iss').argParser(list)
const profile = (): Option => new Option('--profile <name>', 'which levels apply (default: core)').choices(PROFILES)
const driver = (): Option =>
  new Option('--driver <name>', 'what drives the logins (default: browser)').choices(['browser', 'http'])
const headed = (): Option => new Option('--headed', 'show the browser')
const browser = (): Option => new Option('--browser <path>', 'the Chromium, Chrome or Edge to use')

/** Each command's code is loaded only when it runs, which keeps --help and list quick. */
export function createProgram(exit: (code: number) => void): Command {
  const program = new Command('oidc-gauntlet')
    .description('Finds out which OpenID Connect validation rules a Relying Party really enforces.')
    .version(manifest.version)
    .exitOverride()
    .showHelpAfterError('Run it with --help for the options.')
    .addHelpText('after', '\nExit codes: 0 nothing failed, 1 something failed, 2 bad usage or no trustworthy result.')

  program
    .command('demo')
    .description('score a strict and a flawed reference RP, to see how it works')
    .addOption(out())
    .addOption(only())
    .addOption(headed())
    .addOption(browser())
    .action(async (flags) => exit(await (await import('./demo.ts')).demoCommand(flags)))

  program
    .command('run')
    .description('score the RPs of a config')
    .addOption(config())
    .option('--target <name>', 'run only this target of the config', repeated)
    .addOption(only())
    .option('--skip <ids>', 'leave these out; the reports list them as skipped', list)
    .addOption(profile())
    .addOption(driver())
    .option('--workers <n>', 'how many logins run at once', wholeNumber(1, 64))
    .option('--seed <n>', 'repeat the personas of an earlier run', wholeNumber(0, Number.MAX_SAFE_INTEGER))
    .option('--slow', 'also wait out key refetch cool-downs, for up to 90 s')
    .option('--repeat <n>', 'run each case this often, to find flaky verdicts', wholeNumber(1, 1000))
    .addOption(out())
    .addOption(headed())
    .addOption(browser())
    .action(async (flags) => exit(await (await import('./run.ts')).runCommand(flags)))

  program
    .command('list')
    .description('list the rules and their cases')
    .option('--json', 'as JSON')
    .addOption(profile())
    .addOption(ownRules())
    .action(async (flags) => exit(await (await import('./list.ts')).listCommand(flags)))

  return program
}
