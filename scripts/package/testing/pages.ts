import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { inject } from 'vitest'
import { ROOT } from '../../../base/testing/paths.ts'
import { launch, scratch } from '../../../harness/testing/cli.ts'

export const PAGES = [
  'README.md',
  ...readdirSync(`${ROOT}docs`)
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
]

/** The fenced blocks of a page. The word after the language is the file to write, or says how the block is used. */
export function blocksOf(page) {
  const fences = readFileSync(`${ROOT}${page}`, 'utf8').matchAll(/^ *```(\w*) ?(\S*)\n([\s\S]*?)^ *```$/gm)
  return [...fences].map(([, language, use, code]) => ({ language, use, code }))
}

/** A user has Playwright's own browser. Here it is the first that the harness finds. */
const PLAYWRIGHT_CONFIG = `import { browserCandidates } from '${ROOT}dist/base/find-browser.js'
let launchOptions
for await (const candidate of browserCandidates(false)) if (candidate.executablePath) launchOptions ??= candidate
export default { use: { launchOptions } }`

/** A user's project with the package installed, where `npm start` runs the reference RP. */
export function userProject(files = {}) {
  const start = `node "${ROOT}scripts/package/testing/app.js"`
  const login = `node "${ROOT}harness/kinds/native/testing/app.js"`
  const cwd = scratch({
    'package.json': { type: 'module', scripts: { start, login } },
    'app.json': {},
    'playwright.config.js': PLAYWRIGHT_CONFIG,
    ...files,
  })
  symlinkSync(join(inject('project'), 'node_modules'), join(cwd, 'node_modules'))
  return cwd
}

export const bash = (script, options) =>
  launch('bash', ['-ec', script], {
    ...options,
    env: { PATH: `${inject('pythonTools')}:${process.env.PATH}`, ...options?.env },
  })

/** With the output, so that a failing test says why. */
export async function succeeds(running) {
  const { code, stdout, stderr } = await running
  if (code !== 0) throw new Error(`It exited ${code}:\n${stdout}\n${stderr}`)
  return stdout
}
