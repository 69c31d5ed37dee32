import type { Page } from 'playwright'
import type { Claims } from '../../../../mock-op/messages/messages.ts'
import type { Invocation } from '../../../../mock-op/wallet/request.ts'
import { runIn } from '../../../drivers/devtools.ts'

interface Call {
  data: Claims
  answer(data: Claims): void
}

declare global {
  var gauntletWalletCall: Call | undefined
}

const prepared = new WeakSet<Page>()

/** It runs in the page, before the page's own script. */
function standInForWallet(): void {
  const { credentials } = navigator
  if (!credentials) return
  const isOurs = (protocol: string): boolean => protocol.startsWith('openid4vp')
  class DigitalCredential {
    static userAgentAllowsProtocol = isOurs
    readonly id = ''
    readonly type = 'digital'
  }
  Object.assign(globalThis, { DigitalCredential })
  const usual = credentials.get.bind(credentials)
  credentials.get = (
    options?: CredentialRequestOptions & { digital?: { requests?: { protocol: string; data: Claims }[] } },
  ) => {
    const request = options?.digital?.requests?.find(({ protocol }) => isOurs(protocol))
    if (!request) return usual(options)
    const { protocol } = request
    return new Promise((resolve) => {
      const answer = (data: Claims): void =>
        resolve(
          Object.assign(new DigitalCredential(), {
            protocol,
            data,
            toJSON: () => ({ protocol, data }),
          }),
        )
      globalThis.gauntletWalletCall = { data: request.data, answer }
    })
  }
}

/** Takes the place of the browser's own dialog. A page that is used again keeps it. */
export async function interceptCalls(page: Page): Promise<void> {
  if (prepared.has(page)) return
  prepared.add(page)
  await page.addInitScript(standInForWallet)
}

export const pendingCall = (page: Page): Promise<Invocation | undefined> =>
  runIn(
    page,
    () => globalThis.gauntletWalletCall && { params: globalThis.gauntletWalletCall.data, origin: location.origin },
  )

export const answerCall = (page: Page, response: Claims): Promise<void> =>
  runIn(page, (data: Claims) => globalThis.gauntletWalletCall?.answer(data), response)
