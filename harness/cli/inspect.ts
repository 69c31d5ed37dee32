import { existsSync } from 'node:fs'
import { SetupError } from '../../base/setup-error.ts'
import { oneLine, printable } from '../../reports/plain-text.ts'
import type { Verdict } from '../../reports/result.ts'
import { decodeText, readTextFile } from '../files/text-file.ts'
import { readPrivateKeys, readPublicKeys } from '../inspect/key-files.ts'
import { type Inputs, type StepResult, walkSteps } from '../inspect/steps.ts'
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

export async function inspectCommand(words: string[], flags: InspectFlags): Promise<number> {
  const decryptionKeys = flags.decryptionKey ? readPrivateKeys(flags.decryptionKey) : undefined
  const clientSecret = flags.clientSecret ?? process.env.OIDC_CLIENT_SECRET
  const token = await decodeToken(cleanToken(await readToken(words)), { clientSecret, decryptionKeys })
  const keys = flags.jwks ? await readPublicKeys(flags.jwks) : undefined
  const steps = await walkSteps(token, { now: Date.now() / 1000, clockTolerance: 0, ...flags, clientSecret, keys })
  const decoded = {
    encryptionHeader: token.encryption?.header,
    header: token.signed?.header,
    claims: token.signed?.claims,
  }
  const count = (wanted: StepResult['status']): number => steps.filter(({ status }) => status === wanted).length
  if (flags.json) print(printable(JSON.stringify({ ...decoded, steps }, null, 2)))
  else {
    print(
      ...section('Encryption header', decoded.encryptionHeader),
      ...section('Header', decoded.header),
      ...section('Claims', decoded.claims),
      terminal.colors.bold('OpenID Connect Core 3.1.3.7'),
      ...steps.map(stepLine),
      '',
      `${count('fail')} failed, ${count('warn')} warned, ${count('not checked')} not checked.${count('not checked') > 0 ? ' A step that was not checked proves nothing.' : ''}`,
    )
  }
  return count('fail') > 0 ? 1 : 0
}
