import { randomBytes } from 'node:crypto'
import { fileURLToPath } from 'node:url'
import { freePorts } from '../../base/free-port.ts'
import { casesIn, isFinding, type Placed, type Result, type TargetResult } from '../../reports/result.ts'
import { resolveConfig } from '../config/load.ts'
import type { Config } from '../config/schema.ts'
import { anySelects, checkSelectors } from '../engine/selection.ts'
import { inMemory } from '../files/data-file.ts'
import { withTemporaryFolder } from '../files/temporary-folder.ts'
import { saveReports } from './conclude.ts'
import { print, printError, terminal } from './console.ts'
import { execute } from './execute.ts'

const CASES = [
  'valid/plain',
  'iss/wrong',
  'aud/wrong',
  'aud-trust/extra-untrusted',
  'azp/missing',
  'signature/invalid',
  'signature/payload-swapped',
  'alg-none/plain',
  'alg/hs256-client-secret',
  'mac/valid',
  'mac/wrong-secret',
  'exp/past',
  'nonce/wrong',
  'encryption/plain',
  'nested/valid',
].map((id) => `id-token/${id}`)

const PLANTED_FLAWS = [
  'iss',
  'aud',
  'aud-trust',
  'azp',
  'exp',
  'nonce',
  'signature',
  'alg-none',
  'alg',
  'encryption',
].map((check) => `${check}-unchecked`)

const TRUSTED_AUDIENCE = 'https://api.example.com'

const isFlawed = ({ name }: TargetResult): boolean => name.startsWith('flawed')

/** A client has one signing algorithm, so the MAC cases need a second registration. */
async function demoConfig(stateDir: string, browser?: string): Promise<Config> {
  const [opPort, rpPort] = await freePorts(2)
  const rp = `http://127.0.0.1:${rpPort}`
  const script = fileURLToPath(new URL('../../examples/reference-rp/main.js', import.meta.url))
  const client_secret = randomBytes(32).toString('base64url')
  const target = (name: string, alg: string, flaws: string[]) => {
    const registration = {
      id_token_signed_response_alg: alg,
      id_token_encrypted_response_alg: 'ECDH-ES',
      id_token_encrypted_response_enc: 'A256GCM',
    }
    const settings = { port: rpPort, flaws, registration, trustedAudiences: [TRUSTED_AUDIENCE] }
    return {
      name,
      client: {
        client_id: 'reference-rp',
        client_secret,
        redirect_uris: [`${rp}/callback`],
        jwks_uri: `${rp}/jwks`,
        ...registration,
      },
      start: {
        // The paths travel in variables, so that no character of theirs means anything to the shell.
        command: process.platform === 'win32' ? '"%RP_NODE%" "%RP_SCRIPT%"' : '"$RP_NODE" "$RP_SCRIPT"',
        env: {
          RP_NODE: process.execPath,
          RP_SCRIPT: script,
          RP_SETTINGS: JSON.stringify(settings),
          ...(flaws.length > 0 && { NODE_TLS_REJECT_UNAUTHORIZED: '0' }),
        },
      },
    }
  }
  return {
    stateDir,
    browser,
    issuer: `http://localhost:${opPort}`,
    login: { url: `${rp}/login` },
    signedIn: { url: `${rp}/me`, text: 'Signed in as' },
    trustedAudiences: [TRUSTED_AUDIENCE],
    targets: [
      target('strict', 'RS256', []),
      target('flawed', 'RS256', PLANTED_FLAWS),
      target('strict-hs256', 'HS256', []),
      target('flawed-hs256', 'HS256', PLANTED_FLAWS),
    ],
  }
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
  checkSelectors(
    '--only',
    flags.only ?? [],
    CASES.map((id) => ({ id })),
  )
  const only = CASES.filter((id) => !flags.only || anySelects(flags.only, id))
  return withTemporaryFolder(async (stateDir) => {
    const config = resolveConfig(inMemory(await demoConfig(stateDir, flags.browser), 'the demo'), '.')
    for (const target of config.targets) {
      target.rules = target.rules.filter(
        ({ id }) => id === 'transport/tls' || (id === 'id-token/mac') === target.name.endsWith('hs256'),
      )
    }
    print(
      'A reference RP is scored twice: strict, and flawed, with its checks switched off. Each has a second client for HS256.',
      '',
    )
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
      `${terminal.mark('pass')} As planted: the strict RP refused every bad token, and the flawed RP was caught accepting each one.`,
    )
    print('  Next, score your own RP: npx oidc-gauntlet init')
    return 0
  })
}
