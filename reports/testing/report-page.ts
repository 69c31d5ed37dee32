import { mkdtemp, rm, writeFile } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import type { Browser, BrowserContextOptions, Page } from 'playwright'
import { afterAll, beforeAll, onTestFinished } from 'vitest'
import { launchBrowser } from '../../base/find-browser.ts'
import { renderHtml } from '../html/page.ts'
import type { Result } from '../result.ts'

interface Opened {
  page: Page
  /** Requests for anything but the report, script errors and breaches of the policy. */
  incidents: string[]
}

type Open = (result: Result, options?: BrowserContextOptions & { hash?: string }) => Promise<Opened>

/** Opens reports from a file, offline, in one browser for the whole test file. */
export function useReportPages(): Open {
  let browser: Browser
  let folder: string
  let count = 0
  beforeAll(async () => {
    folder = await mkdtemp(join(tmpdir(), 'gauntlet-report-'))
    browser = await launchBrowser()
  })
  afterAll(async () => {
    await browser?.close()
    await rm(folder, { recursive: true, force: true })
  })
  return async (result, { hash = '', ...options } = {}) => {
    const file = join(folder, `${count++}.html`)
    await writeFile(file, renderHtml(result))
    const url = pathToFileURL(file).href
    const page = await browser.newPage({ offline: true, ...options })
    onTestFinished(() => page.close())
    page.setDefaultTimeout(15_000)
    const incidents: string[] = []
    page.on('request', (request) => {
      if (![url, 'data:'].some((allowed) => request.url().startsWith(allowed))) incidents.push(request.url())
    })
    page.on('pageerror', ({ message }) => incidents.push(message))
    page.on('console', (message) => incidents.push(message.text()))
    await page.goto(url + hash)
    // On a busy machine the first frame comes late, and until then Chromium can take no screenshot.
    if (options.javaScriptEnabled !== false)
      await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))))
    return { page, incidents }
  }
}

export const unfoldAll = (page: Page): Promise<void> =>
  page.evaluate(() => {
    for (const fold of document.querySelectorAll('details')) fold.open = true
  })
