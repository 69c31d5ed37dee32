import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ROOT } from '../../../base/testing/paths.ts'

const PYTHON_TOOLS = ['pytest==9.2.0', 'ruff==0.17.8', 'mypy==2.5.0']

const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })

/** Installs the packed package into an empty project, with what a user of its API would have beside it. */
export default function install({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'gauntlet-package-'))
  const project = join(folder, 'project')
  mkdirSync(project)
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }')
  const [{ filename, files }] = JSON.parse(npm(ROOT, 'pack', '--json', '--pack-destination', folder))
  const { dependencies, devDependencies } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'))
  const beside = ['vitest', 'openid-client', 'typescript', '@types/node'].map(
    (name) => `${name}@${devDependencies[name]}`,
  )
  npm(
    project,
    'install',
    '--no-audit',
    '--no-fund',
    join(folder, filename),
    ...beside,
    `@playwright/test@${dependencies.playwright}`,
  )
  const python = join(folder, 'python')
  execFileSync('python3', ['-m', 'venv', python])
  execFileSync(join(python, 'bin/pip'), ['install', '--quiet', '--disable-pip-version-check', ...PYTHON_TOOLS])
  provide('pythonTools', join(python, 'bin'))
  provide('project', project)
  provide(
    'packed',
    files.map(({ path }) => path),
  )
  return () => rmSync(folder, { recursive: true, force: true })
}
