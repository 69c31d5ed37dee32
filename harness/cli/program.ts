import { Command, Option } from 'commander'
import { manifest } from '../../base/manifest.ts'
import { LOOKALIKE_NAMES } from '../../mock-op/lookalikes/names.ts'
import { PROFILES } from '../../suites/kit/levels.ts'
import { PLANS } from '../../suites/oidf/plans.ts'
import { DEFAULT_CLIENT, DEFAULT_ISSUER } from '../config/defaults.ts'
import { FAIL_ON } from '../engine/run-settings.ts'
import { DEFAULT_CONFIRM, MAX_CONFIRM } from '../verdicts/steadiness.ts'
import { list, repeated, shard, wholeNumber } from './flag-values.ts'

const anyCount = wholeNumber(0, Number.MAX_SAFE_INTEGER)

const config = (): Option => new Option('--config <file>', 'the config (default: gauntlet.config.{ts,js,yaml,json})')
const ownRules = (): Option => new Option('--config <file>', 'include the rules of this config')
const out = (): Option => new Option('--out <dir>', 'where the reports go').default('gauntlet-report')
const only = (): Option =>
  new Option('--only <ids>', 'run only these suites, rules or cases, such as id-token/iss').argParser(list)
const profile = (): Option => new Option('--profile <name>', 'which levels apply (default: core)').choices(PROFILES)
const driver = (): Option =>
  new Option('--driver <name>', 'what drives the logins (default: browser)').choices(['browser', 'http'])
const provider = (meaning: string): Option => new Option('--provider <name>', meaning).choices(LOOKALIKE_NAMES)
const verbose = (): Option => new Option('--verbose', 'print every rule, and each finding in detail')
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
    .addOption(verbose())
    .addOption(headed())
    .addOption(browser())
    .action(async (flags) => exit(await (await import('./demo.ts')).demoCommand(flags)))

  program
    .command('init')
    .description('watch one login of your app and write a config for it')
    .option('--kind <kind>', 'web, api, verifier, or native for a command-line or desktop app', 'web')
    .option('--login-url <url>', 'the page that starts a login, or that has the sign-in button')
    .option(
      '--start <command>',
      "the command that starts the app, or a native app's login; without it, you start the app",
    )
    .option('--click <selector>', 'what to click on that page (default: the buttons that lead to the OP)', repeated)
    .option('--signed-in-url <url>', 'a page that shows who is signed in (default: where the login ends)')
    .option('--user <claim=value>', 'the one account that the app admits, such as email=alice@corp.example', repeated)
    .option('--url <url>', 'for an API: a URL that needs a token; for a verifier: the page that shows a request')
    .option('--audience <aud>', "the aud that an API expects, or that of an app's access tokens")
    .option('--scope <scope>', 'for an API: the scope that the URL needs')
    .addOption(provider('the real provider to look like (default: by the paths that the app asks for)'))
    .option('--issuer <url>', `the URL of the mock OP (default: ${DEFAULT_ISSUER}, or the provider's)`)
    .option('--listen <host:port>', 'where the mock OP listens (default: loopback)')
    .option('--client-id <id>', 'the client ID', DEFAULT_CLIENT.id)
    .option('--client-secret <secret>', 'the client secret', DEFAULT_CLIENT.secret)
    .option('--name <name>', 'the name in the reports (default: that of this folder)')
    .option('--config <file>', 'the file to write (default: gauntlet.config.yaml)')
    .option('--force', 'replace the file if it is there')
    .addOption(driver())
    .addOption(headed())
    .addOption(browser())
    .action(async (flags) => exit(await (await import('./init.ts')).initCommand(flags)))

  program
    .command('run')
    .description('score the RPs of a config')
    .addOption(config())
    .option('--target <name>', 'run only this target of the config', repeated)
    .addOption(only())
    .option('--skip <ids>', 'leave these out; the reports list them as skipped', list)
    .addOption(profile())
    .addOption(driver())
    .addOption(
      new Option('--plan <name>', "rehearse a plan of the OpenID Foundation's suite").choices(Object.keys(PLANS)),
    )
    .option('--workers <n>', 'how many logins run at once', wholeNumber(1, 64))
    .option('--seed <n>', 'repeat the personas of an earlier run', anyCount)
    .option('--slow', 'also wait out key refetch cool-downs, for up to 90 s')
    .option(
      '--confirm <n>',
      `how often a refusal must be seen, at least (default: ${DEFAULT_CONFIRM})`,
      wholeNumber(1, MAX_CONFIRM),
    )
    .addOption(
      new Option(
        '--fail-on <impact>',
        'fail on findings of this impact or worse, whatever their level, and on no others',
      ).choices(FAIL_ON),
    )
    .addOption(verbose())
    .option('--repeat <n>', 'run each case this often, to find flaky verdicts', wholeNumber(1, 1000))
    .option('--baseline <file>', 'known failures, which do not fail the run')
    .option('--update-baseline', 'bring the baseline in line with this run (default file: gauntlet.baseline.yaml)')
    .option('--shard <i/n>', 'run one part of the cases; merge puts the parts together', shard)
    .option('--trace', 'keep a Playwright trace of each case that does not pass')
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

  program
    .command('explain')
    .description('show the requirement, the risk, the fix and an example for a suite, a rule or a case')
    .argument('<id>', 'such as id-token/aud or id-token/aud/wrong')
    .addOption(ownRules())
    .action(async (id, flags) => exit(await (await import('./explain.ts')).explainCommand(id, flags)))

  program
    .command('inspect')
    .description('decode an ID token or an SD-JWT, and walk it through the steps that validate it')
    .argument('[token...]', 'the token or a file that holds it (default: standard input)')
    .option('--issuer <url>', 'the issuer that the RP expects')
    .option('--client-id <id>', 'the client ID')
    .option('--client-secret <secret>', 'for a MAC or symmetric encryption (default: $OIDC_CLIENT_SECRET)')
    .option('--jwks <file-or-url>', "the issuer's keys, as a JWKS, a JWK or PEM; for an SD-JWT, also its root")
    .option('--decryption-key <file>', "the RP's private key, as a JWKS, a JWK or PEM")
    .option('--alg <alg>', 'the registered id_token_signed_response_alg')
    .option('--encryption-alg <alg>', 'the registered id_token_encrypted_response_alg')
    .option('--nonce <value>', 'the nonce of the request')
    .option('--acr-values <values>', 'the acr values of the request', (values: string) => values.split(/[\s,]+/))
    .option('--max-age <seconds>', 'the max_age of the request', anyCount)
    .option('--trusted-audiences <ids>', 'other audiences that the RP trusts, or "any"', (ids: string) =>
      ids === 'any' ? ids : ids.split(','),
    )
    .option('--clock-tolerance <seconds>', 'leeway for clock skew (default: 0)', anyCount)
    .option('--now <seconds>', 'judge the token as of this Unix time', anyCount)
    .option('--json', 'as JSON')
    .action(async (words, flags) => exit(await (await import('./inspect.ts')).inspectCommand(words, flags)))

  program
    .command('serve')
    .description('run the mock OP alone, with a login page and a control API')
    .addOption(config())
    .option('--target <name>', 'the target of the config to be the OP for')
    .option('--redirect-uri <url>', "with no config: your app's redirect URI; on loopback the port may be *", repeated)
    .option('--issuer <url>', `with no config: the URL of the mock OP (default: ${DEFAULT_ISSUER})`)
    .option('--listen <host:port>', 'with no config: where it listens (default: loopback)')
    .option('--browser-host <host:port>', "with no config: where a browser finds it (default: the issuer's host)")
    .option('--client-id <id>', `with no config: the client ID (default: ${DEFAULT_CLIENT.id})`)
    .option('--client-secret <secret>', 'with no config: the client secret, or "" for a public client')
    .addOption(provider('with no config: the real provider to look like'))
    .option('--audience <aud>', 'with no config: access tokens are JWTs for this API')
    .option('--token <token>', 'what the control API asks for (default: $OIDC_GAUNTLET_TOKEN; off loopback, a new one)')
    .option('--seed <n>', 'pick other personas', anyCount)
    .action(async (flags) => exit(await (await import('./serve.ts')).serveCommand(flags)))

  program
    .command('merge')
    .description('put the shards of a run together')
    .argument('<shards...>', 'the result.json of each shard, or its folder')
    .addOption(out())
    .addOption(verbose())
    .action(async (paths, flags) => exit(await (await import('./merge.ts')).mergeCommand(paths, flags)))

  program
    .command('diff')
    .description('show the regressions and fixes between two results')
    .argument('<old>', 'a result.json, or its folder')
    .argument('<new>', 'the same for the later run')
    .option('--json', 'as JSON')
    .action(async (older, newer, flags) => exit(await (await import('./diff.ts')).diffCommand(older, newer, flags)))

  return program
}
