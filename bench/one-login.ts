// What a person would write to log in once: start the OP, the openid-client example and a browser, one after another.
import { spawn } from 'node:child_process'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { launchBrowser } from '../base/find-browser.ts'
import { MockOp } from '../mock-op/mock-op.ts'
import { BINDING_COOKIE } from '../mock-op/state/login.ts'
import { StateFolder } from '../mock-op/state/state-folder.ts'
import { APPS, ROOT } from './apps.ts'

const [issuer, origin] = ['http://localhost:9401', 'http://127.0.0.1:3101']
const cwd = join(ROOT, APPS.noScript.folder)
const client = { client_id: 'app', client_secret: 'a-test-secret', redirect_uris: [`${origin}/callback`] }
const state = new StateFolder(join(cwd, '.oidc-gauntlet'))
const op = await MockOp.start({ issuer, listen: { host: 'localhost', port: 9401 }, client, state, seed: 1 })

const env = { OIDC_ISSUER: issuer, OIDC_CLIENT_ID: client.client_id, OIDC_CLIENT_SECRET: client.client_secret }
const app = spawn(process.execPath, ['server.js'], { cwd, env, stdio: 'ignore' })
try {
  while (app.exitCode === null && !(await fetch(origin).catch(() => undefined))) await sleep(20)
  const browser = await launchBrowser()
  const page = await browser.newPage()
  await page.context().addCookies([{ name: BINDING_COOKIE, value: op.openLogin('once').id, url: issuer }])
  await page.goto(`${origin}/login`)
  const text = await page.innerText('body')
  await browser.close()
  if (!text.includes('Signed in as')) throw new Error('The plain login does not sign in.')
} finally {
  app.kill()
  await op.stop()
}
