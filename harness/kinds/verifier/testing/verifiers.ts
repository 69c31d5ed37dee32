import { text } from 'node:stream/consumers'
import { freePorts } from '../../../../base/testing/ports.ts'
import { startReferenceVerifier } from '../../../../examples/reference-rp/start.ts'
import { show } from '../../../../examples/reference-rp/web/pages.ts'
import { STATE, score } from '../../../testing/reference.ts'

export const TEXTS = { approved: 'Verified:', refused: 'Not verified' }

/** A refusal that the flaw lets through, one that it does not, and a valid case. */
export const SAMPLE = {
  flaws: ['kb-aud-unchecked'],
  only: ['sd-jwt/valid/plain', 'sd-jwt/key-binding/aud-wrong', 'sd-jwt/key-binding/missing'],
}
export const AS_PLANTED = ['pass', 'pass', 'fail']

/** The reference verifier, with other routes around its checks. */
export async function scoreVerifier({ routes, config, only = SAMPLE.only, options, ...settings } = {}) {
  const [opPort, port] = await freePorts(2)
  const origin = `http://127.0.0.1:${port}`
  const issuer = `http://localhost:${opPort}`
  return score(
    {
      kind: 'verifier',
      stateDir: STATE,
      driver: 'http',
      issuer,
      start: (credentials) =>
        startReferenceVerifier({ port, flaws: SAMPLE.flaws, ...credentials, ...settings }, { routes }),
      request: { url: `${origin}/verify` },
      outcome: TEXTS,
      ...(typeof config === 'function' ? config(origin, issuer) : config),
    },
    { only, ...options },
  )
}

/** A first page of another make, given the link for the wallet. */
export const firstPage =
  (respond) =>
  (_usual, { user, requests }) => ({
    '/verify': async (ctx) => {
      const body = await respond(await requests.linkTo(await user.begin(ctx)), ctx)
      if (body) show(ctx, body)
    },
    '/status': (ctx) => {
      ctx.body = user.textOf(user.outcomeOf(user.transactionOf(ctx)))
    },
  })

export const polling = (ms) =>
  `<p id=status></p><script>setInterval(async () => { document.getElementById('status').textContent = await (await fetch('/status')).text() }, ${ms})</script>`

export const digitalCredentials = (_usual, { user, requests, responses }) => ({
  '/verify': async (ctx) => {
    const request = await requests.forBrowser(await user.begin(ctx, `http://${ctx.host}`))
    show(
      ctx,
      `<button>Verify</button><p id=status></p><script>document.querySelector('button').onclick = async () => {
        if (!DigitalCredential.userAgentAllowsProtocol('${request.protocol}')) return
        const { data } = await navigator.credentials.get({ digital: { requests: [{ protocol: 'org-iso-mdoc', data: {} }, ${JSON.stringify(request)}] } })
        document.getElementById('status').textContent = await (await fetch('/settle', { method: 'POST', body: JSON.stringify(data) })).text()
      }</script>`,
    )
  },
  '/settle': async (ctx) => {
    ctx.body = user.textOf(await responses.settle(user.transactionOf(ctx), JSON.parse(await text(ctx.req))))
  },
})
