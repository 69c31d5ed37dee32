import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { ROOT } from '../../../base/testing/paths.ts'

const npm = (cwd, ...args) => execFileSync('npm', args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] })

/** Installs the packed package into an empty project, with what a user of its API would have beside it. */
export default function install({ provide }) {
  const folder = mkdtempSync(join(tmpdir(), 'gauntlet-package-'))
  const project = join(folder, 'project')
  mkdirSync(project)
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }')
  const [{ filename, files }] = JSON.parse(npm(ROOT, 'pack', '--json', '--pack-destination', folder))
  const { devDependencies } = JSON.parse(readFileSync(`${ROOT}package.json`, 'utf8'))
  const beside = ['vitest', 'openid-client', 'typescript', '@types/node'].map(
    (name) => `${name}@${devDependencies[name]}`,
  )
  npm(project, 'install', '--no-audit', '--no-fund', join(folder, filename), ...beside)
  provide('project', project)
  provide(
    'packed',
    files.map(({ path }) => path),
  )
  return () => rmSync(folder, { recursive: true, force: true })
}
