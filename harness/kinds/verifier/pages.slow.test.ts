import { readFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { PNG } from 'pngjs'
import { encode, renderSVG } from 'uqr'
import { expect, test } from 'vitest'
import { freePorts } from '../../../base/testing/ports.ts'
import { cli, resultIn, START_REFERENCE_RP, scratch } from '../../testing/cli.ts'
import {
  AS_PLANTED,
  digitalCredentials,
  firstPage,
  polling,
  SAMPLE,
  scoreVerifier,
  TEXTS,
} from './testing/verifiers.ts'

async function inBrowser({ config, ...settings }) {
  const keys = (...given) => ({ driver: 'browser', ...(typeof config === 'function' ? config(...given) : config) })
  const scored = await scoreVerifier({ ...settings, config: keys })
  expect(scored.target.error).toBeUndefined()
  return { ...scored, verdicts: Object.values(scored.verdicts), note: scored.target.notes[0] }
}

function pngOf(text, scale = 3) {
  const { size, data } = encode(text, { border: 4 })
  const png = new PNG({ width: size * scale, height: size * scale })
  for (let pixel = 0; pixel < png.width ** 2; pixel++) {
    const isDark = data[Math.floor(pixel / png.width / scale)][Math.floor((pixel % png.width) / scale)]
    png.data.writeUInt32BE(isDark ? 0xff : 0xffffffff, 4 * pixel)
  }
  return `<img src="data:image/png;base64,${PNG.sync.write(png).toString('base64')}">`
}

const acrossDevices = { isCrossDevice: true, signsAs: 'x509_hash' }
const clicking = (click) => (origin) => ({ request: { url: `${origin}/verify`, click } })

test('a QR code far down a page that polls, and has no words for a refusal', async () => {
  const routes = firstPage(
    (link) => `<div style="margin-top:900px;width:200px">${renderSVG(link)}</div>${polling(700)}`,
  )
  const { verdicts, note } = await inBrowser({
    ...acrossDevices,
    routes,
    config: { outcome: { approved: TEXTS.approved } },
  })
  expect([verdicts, note]).toEqual([AS_PLANTED, expect.stringContaining('a QR code')])
})

test('a QR code that the page has scaled to a size at which it is blurred', async () => {
  const routes = firstPage((link) => `${pngOf(link, 4).replace('<img', '<img width=77')}${polling(100)}`)
  expect((await inBrowser({ ...acrossDevices, routes })).verdicts).toEqual(AS_PLANTED)
})

test('a QR code in the markup needs no browser', async () => {
  const config = (origin) => ({ outcome: { ...TEXTS, url: `${origin}/result` } })
  expect(
    Object.values(
      (await scoreVerifier({ ...acrossDevices, routes: firstPage((link) => pngOf(link)), config })).verdicts,
    ),
  ).toEqual(AS_PLANTED)
})

test('beside a QR code, a first tab that gets the result is no finding', async () => {
  const routes = firstPage((link) => `<a href="${link}">Open</a>${pngOf(link)}`)
  const { verdicts } = await inBrowser({
    routes,
    signsAs: 'x509_hash',
    flaws: ['vp-result-without-code'],
    only: ['vp/session'],
  })
  expect(verdicts).toEqual(['skip', 'skip'])
})

test('a page that waits in one long request', async () => {
  const page = (link) =>
    `<a href="${link}">Open</a><p id=status></p><script>fetch('/wait?' + Math.random()).then(async (it) => { document.getElementById('status').textContent = await it.text() })</script>`
  const routes = (usual, parts) => ({
    ...firstPage(page)(usual, parts),
    '/wait': async (ctx) => {
      const transaction = parts.user.transactionOf(ctx)
      while (transaction.outcome.status !== 'verified' && ctx.writable) await sleep(20)
      ctx.body = parts.user.textOf(transaction.outcome)
    },
  })
  expect(
    (await inBrowser({ ...acrossDevices, routes, config: { outcome: { approved: TEXTS.approved } } })).verdicts,
  ).toEqual(AS_PLANTED)
})

test.each([
  ['a 302', (link, ctx) => void ctx.redirect(link)],
  ['a script', (link) => `<button onclick='location.href = ${JSON.stringify(link)}'>Go</button>`, 'button'],
])("%s to the wallet's scheme", async (_, page, click) => {
  const { verdicts, note } = await inBrowser({ routes: firstPage(page), config: clicking(click) })
  expect([verdicts, note]).toEqual([AS_PLANTED, expect.stringContaining('a redirect')])
})

test("a redirect to the wallet's web address", async () => {
  let wallet
  const config = (_origin, issuer) => {
    wallet = `${issuer}/wallet`
  }
  expect(
    (
      await inBrowser({
        routes: firstPage((link, ctx) => void ctx.redirect(link.replace('openid4vp://', wallet))),
        config,
      })
    ).verdicts,
  ).toEqual(AS_PLANTED)
})

test('the Digital Credentials API, with an unsigned request for an SD-JWT', async () => {
  const only = [...SAMPLE.only, 'sd-jwt/key-binding/aud-unprefixed', 'vp/request/client-id', 'vp/state']
  const { verdicts } = await inBrowser({ routes: digitalCredentials, config: clicking('button'), only })
  expect(verdicts).toEqual(['pass', 'skip', ...AS_PLANTED, 'fail'])
})

test('the Digital Credentials API, with a signed request for an mdoc under HAIP', async () => {
  const settings = {
    query: 'mdl',
    signsAs: 'x509_hash',
    encrypts: true,
    only: ['mdoc', 'haip', 'vp/request', 'vp/encryption'],
  }
  const { unpassed, cases } = await inBrowser({
    ...settings,
    routes: digitalCredentials,
    config: clicking('button'),
    options: { profile: 'haip' },
  })
  expect([unpassed, cases['mdoc/device/transcript-client-id'].verdict]).toEqual([[], 'pass'])
})

test('init writes a config that run takes', async () => {
  const [opPort, port] = await freePorts(2)
  const options = {
    cwd: scratch(),
    env: { RP_SETTINGS: JSON.stringify({ port, isVerifier: true, flaws: SAMPLE.flaws }) },
  }
  const flags = ['--kind', 'verifier', '--issuer', `http://localhost:${opPort}`, '--start', START_REFERENCE_RP]
  expect(await cli(['init', ...flags, '--url', `http://127.0.0.1:${port}/verify`], options)).toEqual({
    code: 0,
    stderr: '',
    stdout: expect.stringMatching(/Trust anchor.*comes by a link/s),
  })
  expect(readFileSync(`${options.cwd}/gauntlet.config.yaml`, 'utf8')).toContain('approved: "Verified:"')
  await cli(['run', '--only', SAMPLE.only.join(), '--driver', 'http'], options)
  expect(Object.values(resultIn(options.cwd).verdicts)).toEqual(AS_PLANTED)
})
