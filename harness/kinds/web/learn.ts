import type { ClientMetadata } from '../../../mock-op/messages/client.ts'
import type { OpEvent } from '../../../mock-op/state/events.ts'
import type { RpFacts } from '../../../suites/kit/rp/stage.ts'
import type { Site } from '../../site/site.ts'
import { calibrate } from './calibration.ts'
import type { SignedInConfig } from './keys.ts'
import { type WebSite, webSite } from './site.ts'
import { withVisitor } from './visitor.ts'

export interface Learned {
  client: ClientMetadata
  click?: string | string[]
  signedIn: { url?: string; text?: string }
  facts: RpFacts
}

interface LoginPage {
  url: string
  click?: string | string[]
}

const SIGN_IN_BUTTONS = ['text=Sign in', 'text=Log in', 'text=Login']

/** Tries a login for what the OP sees of it. If it fails, calibration fails the same way and says why. */
function watchLogin(site: WebSite, login: LoginPage): Promise<OpEvent[]> {
  return withVisitor(site, 'init', async (visitor) => {
    const events = (): OpEvent[] => visitor.login.log.since()
    try {
      // Without a click there may be no login to wait for, only a page with a button.
      await (login.click ? visitor.signIn() : visitor.open(login.url))
      for (const button of login.click ? [] : SIGN_IN_BUTTONS) {
        if (events().length > 0 || !(await visitor.tab.has(button, { visible: true }))) continue
        login.click = button
        await visitor.signIn().catch(() => {})
        if (events().length > 0) break
        login.click = undefined
        await visitor.open(login.url)
      }
    } catch {
      site.signal.throwIfAborted()
    }
    return events()
  })
}

/** Registers the client for whatever the RP asks, step by step, and then calibrates as a run would. */
export async function learn(opened: Site, login: LoginPage, signedIn: SignedInConfig): Promise<Learned> {
  const site = webSite(opened, { login, signedIn, hasPages: true })
  const { op, driver } = site
  driver.calibrating = true
  const request = (await watchLogin(site, login)).find(({ params }) => params.client_id)?.params
  if (request?.client_id && request.redirect_uri) {
    const { client_id, redirect_uri, response_type = 'code' } = request
    await op.register({ ...op.client, client_id, redirect_uris: [redirect_uri], response_types: [response_type] })
    const method = (await watchLogin(site, login)).find(({ endpoint }) => endpoint === 'token')?.clientAuth
    const client_secret = method === 'none' ? undefined : op.client.client_secret
    if (method && method !== 'private_key_jwt')
      await op.register({ ...op.client, client_secret, token_endpoint_auth_method: method })
  }
  const { check, learnedText, facts } = await calibrate(site)
  return { client: op.client, click: login.click, signedIn: { url: check.url, text: learnedText }, facts }
}
