import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import type { Browser, LaunchOptions } from 'playwright'
import { bundledChromium } from './bundled-chromium.ts'
import { messageOf, SetupError } from './setup-error.ts'

// A new context costs about a third as much in the headless shell as in the full browser.
const SHELLS = ['chrome-headless-shell', 'chromium-headless-shell', 'headless_shell']
const FULL_BROWSERS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'microsoft-edge']

const onPath = (name: string): string | undefined =>
  (process.env.PATH ?? '')
    .split(delimiter)
    .filter(Boolean)
    .map((folder) => join(folder, name))
    .find((path) => existsSync(path))

/** In order of preference. An empty entry is Playwright's own browser. */
export async function* browserCandidates(headed: boolean): AsyncGenerator<LaunchOptions> {
  yield {}
  if (!headed) yield { channel: 'chromium' }
  for (const executablePath of [...(headed ? [] : SHELLS), ...FULL_BROWSERS].map(onPath))
    if (executablePath) yield { executablePath }
  yield { channel: 'chrome' }
  yield { channel: 'msedge' }
  const bundled = headed ? undefined : await bundledChromium()
  if (bundled) yield bundled
}

export async function launchBrowser(
  options: { executable?: string; headed?: boolean; args?: string[] } = {},
): Promise<Browser> {
  const { executable = process.env.OIDC_GAUNTLET_BROWSER, headed = false, args = [] } = options
  const { chromium } = await import('playwright')
  // The harness handles signals itself, so that it can write what it has before it stops.
  const launch = (candidate: LaunchOptions): Promise<Browser> =>
    chromium.launch({
      ...candidate,
      headless: !headed,
      args,
      handleSIGINT: false,
      handleSIGTERM: false,
      handleSIGHUP: false,
    })
  const firstLine = (error: unknown): string =>
    messageOf(error).split('\n')[0]?.replace('browserType.launch: ', '') ?? ''

  if (executable) {
    return launch({ executablePath: existsSync(executable) ? executable : (onPath(executable) ?? executable) }).catch(
      (error) => {
        throw new SetupError(
          `The browser ${executable} did not start: ${firstLine(error)}\nCheck --browser, "browser" and OIDC_GAUNTLET_BROWSER.`,
        )
      },
    )
  }
  const failures: string[] = []
  for await (const candidate of browserCandidates(headed)) {
    try {
      return await launch(candidate)
    } catch (error) {
      if (!/doesn't exist|is not found/.test(messageOf(error)))
        failures.push(`  ${candidate.executablePath ?? candidate.channel ?? "Playwright's"}: ${firstLine(error)}`)
    }
  }
  const problem =
    failures.length > 0
      ? ['No browser would start:', ...failures]
      : [`No browser${headed ? ' that can show a window' : ''} was found.`]
  const install = `npx playwright install ${failures.length > 0 ? '--with-deps ' : ''}${headed ? 'chromium' : 'chromium-headless-shell'}`
  throw new SetupError([...problem, `Install one with: ${install}`].join('\n'))
}
