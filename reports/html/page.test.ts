import axe from 'axe-core'
import type { Locator, Page } from 'playwright'
import { describe, expect, it } from 'vitest'
import { NO_CERTIFICATION } from '../result.ts'
import { HOSTILE, saturated } from '../testing/arbitrary.ts'
import { fullResult, resultWith } from '../testing/builders.ts'
import { unfoldAll, useReportPages } from '../testing/report-page.ts'

const open = useReportPages()
const PHONE = { viewport: { width: 360, height: 700 } }
const WRONG_ISSUER = 'shop/id-token/iss/wrong'

const at = (page: Page, anchor: string): Locator => page.locator(`[id="${anchor}"]`)

const matching = (page: Page): Promise<string[]> =>
  page
    .locator('.case:visible, .rule:visible:not([open]) .case')
    .evaluateAll((cases) => cases.map(({ dataset }) => dataset.id ?? ''))

const overflowOf = (page: Page): Promise<number> =>
  page.evaluate(() => document.documentElement.scrollWidth - innerWidth)

describe('index.html in a browser', () => {
  it.each([
    ['light', fullResult()],
    ['dark', fullResult()],
    ['dark', resultWith('pass', 'warn')],
  ] as const)('has no accessibility violation in %s (%#)', async (colorScheme, result) => {
    const { page } = await open(result, { colorScheme })
    await unfoldAll(page)
    await page.evaluate(axe.source)
    const { violations, passes } = await page.evaluate<axe.AxeResults>(`axe.run({ resultTypes: ['violations'] })`)
    expect(violations.map(({ id, nodes }) => [id, nodes.map(({ html }) => html)])).toEqual([])
    expect(passes.map(({ id }) => id)).toContain('color-contrast')
  })

  it('filters by verdict, level and text, and lifts a filter that hides a link', async () => {
    const { page } = await open(fullResult())
    await page.getByRole('checkbox', { name: 'fail' }).check()
    await page.getByRole('checkbox', { name: 'warn' }).check()
    expect(await matching(page)).toEqual(['id-token/iss/wrong', 'id-token/aud/extra', 'id-token/azp/wrong'])
    await page.getByRole('checkbox', { name: 'must' }).check()
    expect(await matching(page)).toEqual(['id-token/iss/wrong', 'id-token/aud/extra'])
    await page.getByRole('searchbox').fill('KNOWN shop')
    expect(await matching(page)).toEqual(['id-token/aud/extra'])
    expect(await page.getByRole('status').innerText()).toBe('1 of 9 cases')

    await page.locator(`.findings a[href="#${WRONG_ISSUER}"]`).click()
    await at(page, WRONG_ISSUER).waitFor()
    expect(await matching(page)).toHaveLength(9)

    await page.getByRole('searchbox').fill('no such text')
    expect(await matching(page)).toEqual([])
    await page.getByRole('button', { name: 'Clear filters' }).click()
    await expect.poll(() => matching(page), { timeout: 15_000 }).toHaveLength(9)
  })

  it('opens the case of an anchor, with all its evidence and no request', async () => {
    const { page: blank } = await open(resultWith('pass'), PHONE)
    const screenshot = (await blank.screenshot({ type: 'jpeg', quality: 10 })).toString('base64')
    const { page, incidents } = await open(fullResult(screenshot), { hash: `#${WRONG_ISSUER}` })
    const body = at(page, WRONG_ISSUER)
    expect(await page.locator('details[open]').count()).toBe(2)
    expect(await page.locator(':focus').innerText()).toContain('what id-token/iss/wrong sends')
    expect(await body.locator('mark').allInnerTexts()).toEqual(['"https://other.invalid"', 'absent'])
    expect(await body.innerText()).toMatch(/Delivery holds.*--only id-token.*2027-01-15 08:00:00.*callback handled/s)
    expect(await body.locator('.stimulus').textContent()).toContain('RP to OP: POST /token 200')
    expect(await body.getByRole('link', { name: 'traces/' }).getAttribute('href')).toBe('./traces/iss%20wrong.zip')
    const width = body.getByRole('img').evaluate((image: HTMLImageElement) => {
      image.scrollIntoView()
      return image.decode().then(() => image.naturalWidth)
    })
    expect(await width).toBe(360)
    expect(incidents).toEqual([])
  })

  it('draws arrows between the lanes that occur, and a gap in the matrix for a missing rule', async () => {
    const { page } = await open(fullResult(), { hash: '#api/api/exp/past' })
    const body = at(page, 'api/api/exp/past')
    const boxes = (selector: string): Promise<DOMRect[]> =>
      body.locator(selector).evaluateAll((all) => all.map((element) => element.getBoundingClientRect().toJSON()))
    expect(await body.locator('.lanes b').allInnerTexts()).toEqual(['Client', 'RP'])
    const centres = (await boxes('.lanes b')).map(({ x, width }) => expect.closeTo(x + width / 2, 0))
    expect((await boxes('.sequence p')).map(({ left, right }) => [left, right])).toEqual([centres, centres])
    expect(await body.locator('.back').allTextContents()).toEqual(['RP to Client: POST /hookno answer'])
    const cells = page.getByRole('row', { name: 'api/exp' }).getByRole('cell')
    expect(await cells.allInnerTexts()).toEqual(['not run', 'pass', 'not run'])
  })

  it('works by keyboard alone', async () => {
    const { page } = await open(resultWith('fail', 'pass'), { permissions: ['clipboard-read', 'clipboard-write'] })
    const tabTo = async (selector: string): Promise<void> => {
      for (let presses = 0; presses < 20 && !(await page.locator(`${selector}:focus`).count()); presses++)
        await page.keyboard.press('Tab')
      await page.keyboard.press('Enter')
    }
    await page.keyboard.type('/suite/pass')
    for (const selector of ['.rule > summary', '.case > summary', '.command button']) await tabTo(selector)
    await page.getByRole('button', { name: 'Copied' }).waitFor()
    expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
      'npx oidc-gauntlet run --only suite/pass/case',
    )
  })

  it('can be read and linked to without script', async () => {
    const { page } = await open(fullResult(), { javaScriptEnabled: false, hash: `#${WRONG_ISSUER}` })
    expect(await at(page, WRONG_ISSUER).isVisible()).toBe(true)
    expect(await page.locator('#filters').isVisible()).toBe(false)
    await page.locator('summary', { hasText: 'Title of id-token/azp' }).click()
    expect(await page.locator('.rule').getByText('Fix for id-token/azp.').isVisible()).toBe(true)
  })

  it.each([
    ['several targets', saturated('x'.repeat(200))],
    ['one target', resultWith('fail', 'inconclusive', 'skip')],
  ])('does not scroll sideways at 360 px with %s', async (_, result) => {
    const { page } = await open(result, PHONE)
    await unfoldAll(page)
    expect(await overflowOf(page)).toBe(0)
  })

  it('prints the whole record, whatever is filtered', async () => {
    const { page } = await open(fullResult(), { colorScheme: 'dark' })
    await page.getByRole('searchbox').fill('no such text')
    await page.emulateMedia({ media: 'print' })
    const printed = await page.locator('body').innerText()
    const wanted = [
      '2026-01-02 03:04:05 UTC',
      'oidc-gauntlet 1.2.3, Node 20.19.0',
      'Chromium 140',
      'profile core · seed 4711',
      'plan basic; shard 1/2; without keys',
      'trustedAudiences: "any"',
      'Applies when the RP calls UserInfo. userinfo/sub',
      'Waits for the next SDK (until 2030-01-01)',
      'The RP exited with code 1.',
      'It passes now.',
      'basic: not ready',
      'module-invalid-iss',
      'Title of id-token/exp',
      'Reason for id-token/iss/wrong.',
      'Control is missing.',
      'Tries or repeats of this case went different ways.',
      'Signature',
      NO_CERTIFICATION,
    ]
    expect(wanted.filter((text) => !printed.includes(text))).toEqual([])
    expect(printed).not.toContain('Clear filters')
    expect(await page.evaluate(() => getComputedStyle(document.documentElement).colorScheme)).toBe('light')
  })

  it('keeps hostile text as text even without its policy', async () => {
    const payload = `javascript:window.injected = 1//${HOSTILE.join(' ')}`
    const { page, incidents } = await open(saturated(payload), { bypassCSP: true })
    await unfoldAll(page)
    expect(await page.locator('.reason').first().textContent()).toContain(HOSTILE.slice(0, 5).join(' '))
    expect(await page.locator('injected, [onerror], [onfocus], a:not([href^="#"])').count()).toBe(0)
    expect(await page.evaluate(() => ['injected' in window, document.scripts.length])).toEqual([false, 1])
    expect(incidents).toEqual([])
  })

  it('has a policy that stops foreign script and requests', async () => {
    const { page } = await open(resultWith('pass'))
    const blocked = await page.evaluate(() => {
      const directives: string[] = []
      return new Promise<string[]>((resolve) => {
        document.addEventListener('securitypolicyviolation', ({ effectiveDirective }) => {
          if (directives.push(effectiveDirective) === 2) resolve(directives.sort())
        })
        document.body.append(Object.assign(document.createElement('script'), { textContent: 'window.injected = 1' }))
        new Image().src = 'beside-the-report.png'
      })
    })
    expect(blocked).toEqual(['img-src', 'script-src-elem'])
  })
})
