import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { onTestFinished } from 'vitest'
import { ROOT, referenceConfig, summarised } from './reference.ts'

const CLI = `${ROOT}dist/harness/cli/main.js`
export const START_REFERENCE_RP = `"${process.execPath}" "${ROOT}dist/examples/reference-rp/main.js"`

/** A folder that is removed after the test. */
export function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'gauntlet-test-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  for (const [name, content] of Object.entries(files))
    writeFileSync(
      join(folder, name),
      typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content),
    )
  return folder
}

export function launch(command, args, { cwd, env, input } = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { ...process.env, NO_COLOR: '1', GITHUB_STEP_SUMMARY: undefined, ...env },
  })
  onTestFinished(() => void child.kill())
  const seen = { stdout: '', stderr: '' }
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (chunk) => (seen[stream] += chunk))
  child.stdin.on('error', () => {}).end(input)
  const ended = once(child, 'close').then(([code]) => ({
    code,
    stdout: seen.stdout,
    stderr: seen.stderr.replace(/^oidc-provider WARNING: Unsupported runtime.*\n/m, ''),
  }))
  const printed = async (pattern) => {
    while (!pattern.test(seen.stdout)) {
      if (
        (await Promise.race([once(child.stdout, 'data'), ended.then(() => 'ended')])) === 'ended' &&
        !pattern.test(seen.stdout)
      ) {
        throw new Error(`It ended without printing ${pattern}:\n${seen.stdout}\n${seen.stderr}`)
      }
    }
    return pattern.exec(seen.stdout)
  }
  return Object.assign(ended, { child, printed })
}

export const cli = (args, options) => launch(process.execPath, [CLI, ...args], options)

/** A config for the reference RP as a process of its own. */
export async function commandConfig({ config: own, client, env, ...settings } = {}) {
  const { config, origin } = await referenceConfig({ config: own, client, ...settings })
  const RP_SETTINGS = JSON.stringify({ port: Number(new URL(origin).port), ...settings })
  return {
    ...config,
    start:
      typeof config.start === 'function' ? { command: START_REFERENCE_RP, env: { RP_SETTINGS, ...env } } : config.start,
  }
}

export const project = async (settings, files) =>
  scratch({ 'gauntlet.config.json': await commandConfig(settings), ...files })

export const resultIn = (folder, name = 'gauntlet-report/result.json') =>
  summarised(JSON.parse(readFileSync(join(folder, name), 'utf8')))

/** A zombie has ended, and only waits for init to notice. */
export function isAlive(pid) {
  try {
    process.kill(pid, 0)
    return process.platform !== 'linux' || !/^\d+ \(.*\) Z/.test(readFileSync(`/proc/${pid}/stat`, 'utf8'))
  } catch {
    return false
  }
}

/** Runs a command line as the docs print it. `npx oidc-gauntlet` is this checkout. */
export const shell = (script, options) =>
  launch(
    'bash',
    ['-ec', `npx() { test "$1" = oidc-gauntlet; shift; "${process.execPath}" "${CLI}" "$@"; }\n${script}`],
    options,
  )
