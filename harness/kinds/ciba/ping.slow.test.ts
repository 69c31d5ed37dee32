import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, it } from 'vitest'
import { scoreReference } from '../../testing/reference.ts'

const CASE = 'ciba/ping/token-wrong'

/** As openid-client does, whose poll begins with a wait. */
function waitsAfterPing({ polling }) {
  const usual = polling.tokensFor.bind(polling)
  polling.tokensFor = async (acknowledgement) => {
    await sleep(acknowledgement.interval * 1000, undefined, { signal: polling.stopped.signal })
    return usual(acknowledgement)
  }
}

function isSlowAfterPing({ polling }) {
  const usual = polling.tokensFor.bind(polling)
  polling.tokensFor = async (acknowledgement) => {
    await sleep(3000, undefined, { signal: polling.stopped.signal })
    return usual(acknowledgement)
  }
}

function pollsWhenPingIsLate({ backchannel, ciba }) {
  const usual = backchannel.send.bind(backchannel)
  backchannel.send = async (hint) => {
    const sent = await usual(hint)
    const { auth_req_id: id, interval } = sent.acknowledgement
    setTimeout(() => ciba.waiting.get(id)?.wake(), interval * 1000).unref()
    return sent
  }
}

function scoreWith(temper, flaws, id) {
  const settings = {
    isCiba: true,
    flaws,
    registration: { backchannel_token_delivery_mode: 'ping' },
    client: (origin) => ({ backchannel_client_notification_endpoint: `${origin}/ping` }),
    routes: (_usual, parts) => temper(parts),
  }
  return scoreReference(settings, { only: [id] })
}

const verdictOf = async (temper, flaws) => (await scoreWith(temper, flaws, CASE)).verdicts[CASE]

it('spares a client in ping mode the wait of a whole second', async () => {
  const { target, unpassed } = await scoreWith(waitsAfterPing, [], 'id-token/valid/plain')
  expect(unpassed).toEqual([])
  expect(target.notes).toContainEqual(expect.stringContaining('a fraction of a second'))
})

describe.concurrent.each([
  ['waits for the interval after a ping', waitsAfterPing],
  ['takes three seconds to act on any ping', isSlowAfterPing],
  ['also polls at the interval', pollsWhenPingIsLate],
])('a client that %s', { timeout: 120_000 }, (_name, temper) => {
  it('passes when it checks the token', async () => {
    expect(await verdictOf(temper, [])).toBe('pass')
  })

  it('fails when it does not', async () => {
    expect(await verdictOf(temper, ['ping-token-unchecked'])).toBe('fail')
  })
})
