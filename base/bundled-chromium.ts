import { existsSync } from 'node:fs'
import { mkdir, mkdtemp, rename, rm, writeFile } from 'node:fs/promises'
import { homedir, tmpdir } from 'node:os'
import { join } from 'node:path'
import { escapeHtml } from './escape-html.ts'
import { manifest } from './manifest.ts'

const PACKAGE = '@sparticuz/chromium'

async function cacheFolder(): Promise<string> {
  const folder = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'oidc-gauntlet')
  return mkdir(folder, { recursive: true }).then(
    () => folder,
    () => mkdtemp(join(tmpdir(), 'oidc-gauntlet-')),
  )
}

/** The package unpacks into the temporary folder, and adds the system libraries only for AWS Lambda. */
async function unpackInto(folder: string): Promise<void> {
  const chromium: { executablePath(): Promise<string> } = (await import(PACKAGE)).default
  const { env } = process
  const saved = { TMPDIR: env.TMPDIR, AWS_EXECUTION_ENV: env.AWS_EXECUTION_ENV }
  Object.assign(env, { TMPDIR: folder, AWS_EXECUTION_ENV: 'nodejs20.x' })
  // It reads both variables before its first await, so nothing else gets to see them.
  const unpacked = chromium.executablePath()
  for (const [name, value] of Object.entries(saved)) {
    if (value === undefined) delete env[name]
    else env[name] = value
  }
  await unpacked
}

/** The Chromium of the optional npm package, with the libraries and the font that a bare Linux machine lacks. */
export async function bundledChromium(): Promise<{ executablePath: string; env: NodeJS.ProcessEnv } | undefined> {
  if (process.platform !== 'linux' || process.arch !== 'x64') return undefined
  try {
    import.meta.resolve(PACKAGE)
  } catch {
    return undefined
  }
  const cache = await cacheFolder()
  const home = join(cache, `chromium-${manifest.optionalDependencies[PACKAGE]}`)
  if (!existsSync(home)) {
    // Unpacked aside and then moved, so that a second run never starts half a binary.
    const draft = await mkdtemp(join(cache, 'unpacking-'))
    try {
      await unpackInto(draft)
      const dirs = [join(home, 'fonts'), '/usr/share/fonts'].map((dir) => `<dir>${escapeHtml(dir)}</dir>`).join('')
      await writeFile(
        join(draft, 'fonts.conf'),
        `<fontconfig>${dirs}<cachedir>${escapeHtml(join(home, 'font-cache'))}</cachedir></fontconfig>`,
      )
      await rename(draft, home)
    } catch (error) {
      if (!existsSync(home)) throw error
    } finally {
      await rm(draft, { recursive: true, force: true })
    }
  }
  const libraries = [join(home, 'al2023', 'lib'), process.env.LD_LIBRARY_PATH].filter(Boolean).join(':')
  return {
    executablePath: join(home, 'chromium'),
    env: {
      ...process.env,
      LD_LIBRARY_PATH: libraries,
      ...(!existsSync('/etc/fonts/fonts.conf') && { FONTCONFIG_FILE: join(home, 'fonts.conf') }),
    },
  }
}
