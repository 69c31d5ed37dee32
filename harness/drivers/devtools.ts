import type { CDPSession, Page } from 'playwright'

const sessions = new WeakMap<Page, Promise<CDPSession>>()

export function devtoolsOf(page: Page): Promise<CDPSession> {
  const session = sessions.get(page) ?? page.context().newCDPSession(page)
  sessions.set(page, session)
  return session
}

/** Runs a function in the page's own document. Playwright's `evaluate` first compiles a helper in each new one. */
export async function runIn<Argument, Result>(
  page: Page,
  task: (argument: Argument) => Result,
  argument?: Argument,
): Promise<Awaited<Result>> {
  const expression = `(${task})(${JSON.stringify(argument) ?? ''})`
  const cdp = await devtoolsOf(page)
  const { result, exceptionDetails } = await cdp.send('Runtime.evaluate', {
    expression,
    awaitPromise: true,
    returnByValue: true,
  })
  if (exceptionDetails) throw new Error(exceptionDetails.text)
  return result.value
}
