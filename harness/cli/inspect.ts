import { existsSync } from 'node:fs'
import { membersOf } from '../../base/members.ts'
import { SetupError } from '../../base/setup-error.ts'
import { oneLine, printable } from '../../reports/plain-text.ts'
import type { Verdict } from '../../reports/result.ts'
import { decodeText, readTextFile } from '../files/text-file.ts'
import { readPrivateKeys, readPublicKeys } from '../inspect/key-files.ts'
import type { StepResult } from '../inspect/outcomes.ts'
import { decodeSdJwt, isSdJwt, onlyPresentationIn } from '../inspect/sd-jwt.ts'
import { walkSdJwt } from '../inspect/sd-jwt-steps.ts'
import { type Inputs, walkSteps } from '../inspect/steps.ts'
import { cleanToken, decodeToken, MAX_TOKEN_BYTES } from '../inspect/token.ts'
import { print, terminal } from './console.ts'

interface InspectFlags extends Partial<Omit<Inputs, 'keys'>> {
  jwks?: string
  decryptionKey?: string
  json?: boolean
}

const LOOKS: Record<StepResult['status'], Verdict> = {
  pass: 'pass',
  fail: 'fail',
  warn: 'warn',
  'not checked': 'inconclusive',
  'not applicable': 'skip',
}

async function readToken(words: string[]): Promise<string> {
  const given = words.join(' ')
  if (given && given !== '-') return existsSync(given) ? readTextFile(given, MAX_TOKEN_BYTES) : given
  if (process.stdin.isTTY) print('Paste the token, then press Enter and Ctrl-D.')
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of process.stdin) {
    size += chunk.length
    if (size > MAX_TOKEN_BYTES) throw new SetupError('Standard input is over the limit of 1 MiB. Give one token.')
    chunks.push(chunk)
  }
  return decodeText(Buffer.concat(chunks), 'Standard input')
}

function section(title: string, value: unknown): string[] {
  return value ? [terminal.colors.bold(title), printable(JSON.stringify(value, null, 2)).replace(/^/gm, '  '), ''] : []
}

function stepLine({ step, title, status, detail }: StepResult): string {
  const look = LOOKS[status]
  return `  ${terminal.mark(look)} ${String(step || '').padStart(2)} ${title.padEnd(17)}${terminal.paint(look, status.padEnd(16))}${oneLine(detail)}`
}

interface Inspection {
  decoded: Partial<Record<keyof typeof TITLES, unknown>>
  spec: string
  steps: StepResult[]
}

const TITLES = {
  encryptionHeader: 'Encryption header',
  header: 'Header',
  claims: 'Claims',
  disclosures: 'Disclosures, by their digests',
  processed: 'Claims with the disclosures in place',
  keyBinding: 'Key binding',
}

async function inputsOf(flags: InspectFlags): Promise<Inputs> {
  const keys = flags.jwks ? await readPublicKeys(flags.jwks) : undefined
  return { now: Date.now() / 1000, clockTolerance: 0, ...flags, keys }
}

async function inspectIdToken(text: string, flags: InspectFlags): Promise<Inspection> {
  const decryptionKeys = flags.decryptionKey ? readPrivateKeys(flags.decryptionKey) : undefined
  const clientSecret = flags.clientSecret ?? process.env.OIDC_CLIENT_SECRET
  const token = await decodeToken(text, { clientSecret, decryptionKeys })
  return {
    decoded: { encryptionHeader: token.encryption?.header, header: token.signed?.header, claims: token.signed?.claims },
    spec: 'OpenID Connect Core 3.1.3.7',
    steps: await walkSteps(token, { ...(await inputsOf(flags)), clientSecret }),
  }
}

async function inspectSdJwt(text: string, flags: InspectFlags): Promise<Inspection> {
  const token = decodeSdJwt(text)
  const { issuerJwt, disclosures, processed, keyBinding } = token
  return {
    decoded: {
      header: issuerJwt.header,
      claims: issuerJwt.claims,
      disclosures: Object.fromEntries(disclosures),
      processed,
      keyBinding: keyBinding && { header: keyBinding.header, claims: keyBinding.claims },
    },
    spec: 'RFC 9901 7.1 and 7.3',
    steps: await walkSdJwt(token, await inputsOf(flags)),
  }
}

export async function inspectCommand(words: string[], flags: InspectFlags): Promise<number> {
  const text = cleanToken(onlyPresentationIn(await readToken(words)))
  const { decoded, spec, steps } = await (isSdJwt(text) ? inspectSdJwt : inspectIdToken)(text, flags)
  const count = (wanted: StepResult['status']): number => steps.filter(({ status }) => status === wanted).length
  if (flags.json) print(printable(JSON.stringify({ ...decoded, steps }, null, 2)))
  else {
    print(
      ...Object.entries(TITLES).flatMap(([part, title]) => section(title, membersOf(decoded)[part])),
      terminal.colors.bold(spec),
      ...steps.map(stepLine),
      '',
      `${count('fail')} failed, ${count('warn')} warned, ${count('not checked')} not checked.${count('not checked') > 0 ? ' A step that was not checked proves nothing.' : ''}`,
    )
  }
  return count('fail') > 0 ? 1 : 0
}
