import { firstOf } from '../../../base/first-of.ts'
import { messageOf } from '../../../base/setup-error.ts'
import { type Driver, NoAnswer, type Tab } from '../../drivers/driver.ts'
import { httpDriver } from '../../drivers/http.ts'
import type { Command } from '../../process/command.ts'
import { driverOptions } from '../../site/open-site.ts'
import type { Site } from '../../site/site.ts'
import type { WebApp } from '../web/site.ts'
import { Launch } from './launch.ts'
import { NativeLogin, RESULT_URL, SIGNED_IN, START_URL } from './native-login.ts'
import type { Habits } from './outcome.ts'

export interface NativeConfig {
  command: Command
  text?: string
}

const LEAST_QUIET_MS = 1000

/** Gives each tab a run of the app's command, and stops that when the tab closes. */
export class NativeApp implements Driver {
  calibrating = false
  readonly habits: Habits
  /** With this as its driver. */
  readonly site: Site
  readonly pages: WebApp = {
    login: { url: START_URL },
    signedIn: { url: RESULT_URL, text: SIGNED_IN },
    hasPages: false,
    isOneShot: true,
    startAdvice: 'The command must print the authorization URL, or open it by $BROWSER or xdg-open.',
  }
  readonly #command: Command
  readonly #logins = new Map<Tab, NativeLogin>()

  constructor(site: Site, { command, text }: NativeConfig) {
    this.site = { ...site, driver: this }
    this.#command = command
    this.habits = { text, quietMs: LEAST_QUIET_MS }
    site.signal.addEventListener('abort', () => void this.close())
  }

  async newTab(): Promise<Tab> {
    const { op, target, secrets } = this.site
    const native = new NativeLogin(this.site, this.habits, () => this.#launch())
    const tab = await httpDriver(driverOptions(target, secrets), native.transport).newTab()
    this.#logins.set(tab, native)
    const usual = { setCookie: tab.setCookie.bind(tab), open: tab.open.bind(tab), view: tab.view.bind(tab) }
    return Object.assign(tab, {
      setCookie(url: string, name: string, value: string) {
        native.login = op.findLogin(value)
        return usual.setCookie(url, name, value)
      },
      async open(url: string) {
        await usual.open(url).catch((error) => {
          throw new NoAnswer(messageOf(error).replace(`GET ${url} failed: `, ''))
        })
        if (url === START_URL) await native.awaitRedemption()
      },
      async view() {
        const view = await usual.view()
        return [START_URL, RESULT_URL].includes(view.url) ? { ...view, summary: firstOf(view.text.split('\n')) } : view
      },
      close: () => native.stop().finally(() => this.#logins.delete(tab)),
    })
  }

  loginIn(tab: Tab): NativeLogin {
    const login = this.#logins.get(tab)
    if (!login) throw new Error('the tab is closed')
    return login
  }

  async close(): Promise<void> {
    await Promise.allSettled([...this.#logins.values()].map((login) => login.stop()))
  }

  async #launch(): Promise<Launch> {
    // An earlier login of the same case may still hold the port.
    if (this.pages.whyOneAtATime) await this.close()
    this.site.signal.throwIfAborted()
    return new Launch(this.site, this.#command)
  }
}
