import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { decodeJwt } from 'jose'
import { describe, expect, test } from 'vitest'
import { freePorts } from '../../../base/testing/ports.ts'
import { withWalletFlaws } from '../../../examples/reference-rp/flaws/all.ts'
import { assembleWallet } from '../../../examples/reference-rp/wallet/parts.ts'
import { exitCodeOf } from '../../../reports/outcome.ts'
import { SETUPS } from '../../../suites/testing/setups.ts'
import { referenceConfig, STATE, score, scoreReference } from '../../testing/reference.ts'

const { wallet, 'wallet-haip': haip } = SETUPS
const EXPIRED = 'vci/credential/expired'
const only = [EXPIRED]
const keepsExpired = { ...wallet, flaws: ['credential-exp-unchecked'] }

const verdictOf = async (settings, id = EXPIRED) => {
  const { cases, target } = await scoreReference({ ...wallet, ...settings }, { only: [id] })
  expect(target.error).toBeUndefined()
  return cases[id]
}

/** Replaces one step of the reference wallet. */
const changing = (part, member, by) => (_usual, parts) => {
  parts[part][member] = by(parts[part][member].bind(parts[part]), parts)
}

const showing =
  (pick) =>
  (_usual, { wallet }) => ({ '/credentials': (ctx) => Object.assign(ctx, { body: pick(wallet.held) }) })

describe('a library', () => {
  async function scoreLibrary(result, flaws, ids) {
    const [port] = await freePorts(1)
    let parts
    return score(
      {
        stateDir: STATE,
        issuer: `http://localhost:${port}`,
        async start(credentials) {
          parts = withWalletFlaws(assembleWallet({ port, ...credentials }), flaws)
          if (result === 'raw') parts.credentials.claimsOfAll = async (all) => all
          return () => {}
        },
        async receive(offer, { txCode }) {
          const deal = await parts.offers.resolve(offer)
          return parts.collector.collect(deal, await parts.grants.preAuthorized(deal, txCode))
        },
      },
      { only: ids },
    )
  }

  test('that returns claims is scored on the credential, and is told why its code grant did not work', async () => {
    const ids = ['vci/offer/issuer-state', 'vci/offer/tx-code', 'vci/credential/signature-invalid', EXPIRED]
    const { verdicts, target } = await scoreLibrary('claims', keepsExpired.flaws, ids)
    expect(ids.map((id) => verdicts[id])).toEqual(['skip', 'pass', 'pass', 'fail'])
    expect(target.notes[1]).toMatch(/failed at the token request.*authorization code grant/)
  })

  test('that hands the credential back unread is not', async () => {
    const { verdicts } = await scoreLibrary('raw', [], ['vci/metadata/issuer-mismatch', EXPIRED])
    expect(Object.values(verdicts)).toEqual(['pass', 'skip'])
  })
})

describe('no pass for a wallet that keeps a bad credential', () => {
  test('and answers the offer with an error', async () => {
    const routes = (usual) => ({
      '/offers': (ctx) => usual['/offers'](ctx).then(() => Object.assign(ctx, { status: 400 })),
    })
    expect(await verdictOf({ ...keepsExpired, routes })).toMatchObject({ verdict: 'fail', impact: 'low' })
  })

  test('and stores it only after a retry, behind the valid ones that follow', async () => {
    const routes = (_usual, { offers, grants, collector, credentials, wallet }) => {
      const claimsOf = credentials.claimsOf.bind(credentials)
      credentials.claimsOf = async (sdJwt, keys) => ({
        ...(await claimsOf(sdJwt, keys)),
        exp: decodeJwt(sdJwt.split('~')[0]).exp,
      })
      async function take(offer) {
        const deal = await offers.resolve(offer)
        const claims = await collector.collect(deal, await grants.preAuthorized(deal))
        wallet.held.push(...(await sleep(claims[0].exp < Date.now() / 1000 ? 2500 : 50, claims)))
      }
      return {
        async '/offers'(ctx) {
          take(new URLSearchParams(await text(ctx.req)).get('offer')).catch(() => {})
          ctx.status = 202
        },
      }
    }
    const { cases } = await scoreReference({ ...keepsExpired, routes }, { only, confirm: 2 })
    expect(cases[EXPIRED]).toMatchObject({ verdict: 'fail', reason: expect.stringContaining('some time after') })
  })

  test('and stores it in the background, from a queue that is slow for it', async () => {
    const routes = (_usual, { offers, grants, collector, credentials, wallet }) => {
      let queue = Promise.resolve()
      let delayMs
      credentials.isCurrent = ({ exp }) => {
        delayMs = exp < Date.now() / 1000 ? 1200 : 50
        return true
      }
      async function take(offer) {
        const deal = await offers.resolve(offer)
        const claims = await collector.collect(deal, await grants.preAuthorized(deal))
        wallet.held.push(...(await sleep(delayMs, claims)))
      }
      return {
        async '/offers'(ctx) {
          const offer = new URLSearchParams(await text(ctx.req)).get('offer')
          queue = queue.then(() => take(offer)).catch(() => {})
          ctx.status = 202
        },
      }
    }
    expect(await verdictOf({ routes })).toMatchObject({ verdict: 'fail' })
  })

  test('and shows only its latest', async () => {
    const routes = showing((held) => held.slice(-1))
    const { verdicts, target } = await scoreReference({ ...keepsExpired, routes }, { only: ['vci/credential'] })
    expect(Object.values(verdicts)).toEqual(['pass', 'pass', 'pass', 'pass', 'fail'])
    expect(target.notes).toContain('The wallet shows only its latest credential, so the cases ran one at a time.')
  })

  test.each([
    ['an error', 500, 'answered 500'],
    ['an empty list', 200, 'no longer shows a valid credential'],
  ])('and then shows %s', async (_name, status, reason) => {
    const routes = (usual, { credentials }) => {
      let isBroken = false
      credentials.isCurrent = ({ exp }) => {
        isBroken = exp < Date.now() / 1000
        return true
      }
      return {
        '/credentials': (ctx) => (isBroken ? Object.assign(ctx, { body: [], status }) : usual['/credentials'](ctx)),
      }
    }
    expect(await verdictOf({ routes })).toMatchObject({
      verdict: 'inconclusive',
      reason: expect.stringContaining(reason),
    })
  })
})

test('a wallet that uses bad metadata fails, though something else stops it later', async () => {
  const routes = changing('collector', 'collect', (usual) => (deal, tokens) => {
    if (!deal.issuer.credential_endpoint.startsWith(`${deal.issuer.credential_issuer}/`)) throw new Error('odd')
    return usual(deal, tokens)
  })
  expect(
    await verdictOf({ flaws: ['credential-issuer-unchecked'], routes }, 'vci/metadata/issuer-mismatch'),
  ).toMatchObject({
    verdict: 'fail',
    reason: 'The wallet went on to the token endpoint.',
  })
})

test('a wallet that refuses each unlisted claim has shown nothing by refusing an unreferenced one', async () => {
  const routes = changing('credentials', 'claimsOf', (usual) => async (...given) => {
    const claims = await usual(...given)
    if (Object.keys(claims).length > 3) throw new Error('too many claims')
    return claims
  })
  const settings = { flaws: ['credential-disclosures-unmatched'], routes }
  expect(await verdictOf(settings, 'vci/credential/disclosure-unreferenced')).toMatchObject({ verdict: 'inconclusive' })
})

describe('a wallet is not blamed when it', () => {
  const refusingWhen =
    (holds) =>
    (usual) =>
    (given, ...rest) => {
      if (holds(given)) throw new Error('not supported')
      return usual(given, ...rest)
    }

  test.each([
    [
      'ignores the hint of an offer, and goes to a listed server',
      'vci/offer/server-not-listed',
      changing('offers', 'read', (usual) => async (query) => {
        const offer = await usual(query)
        for (const grant of Object.values(offer.grants)) grant.authorization_server = undefined
        return offer
      }),
    ],
    [
      'stays away from an issuer that requires encryption',
      'vci/request/encrypted',
      changing(
        'collector',
        'collect',
        refusingWhen(({ issuer }) => issuer.credential_request_encryption),
      ),
    ],
    ['does without deferral', 'vci/pacing/deferred', changing('collector', 'secondsToWait', refusingWhen(Boolean))],
    [
      'trusts no signer of metadata',
      'vci/metadata/signer-untrusted',
      changing('issuers', 'verified', refusingWhen(Boolean)),
    ],
    [
      'turns from bad signed metadata to the unsigned form',
      'vci/metadata/signer-untrusted',
      changing(
        'issuers',
        'metadataOf',
        (usual, { issuers }) =>
          (id) =>
            usual(id).catch(async () => (await fetch(issuers.wellKnown(id, 'openid-credential-issuer'))).json()),
      ),
    ],
  ])('%s', async (_name, id, routes) => {
    expect(await verdictOf({ routes }, id)).toMatchObject({ verdict: 'skip' })
  })

  test('fetches no offer over plain http', async () => {
    const routes = changing(
      'offers',
      'fetch',
      refusingWhen((uri) => uri.startsWith('http:')),
    )
    const id = 'vci/offer/by-reference'
    expect(await verdictOf({ routes }, id)).toMatchObject({ verdict: 'inconclusive' })
    const config = (_origin, port) => ({ issuer: `https://localhost:${port}` })
    expect(await verdictOf({ routes, config }, id)).toMatchObject({ verdict: 'pass' })
  })
})

test('the authorization URL may stand in a page', async () => {
  const routes = (usual) => ({
    async '/offers'(ctx) {
      await usual['/offers'](ctx)
      const url = ctx.response.get('location')
      if (url) Object.assign(ctx, { status: 200, body: `<a href="${url.replaceAll('&', '&amp;')}">Go on</a>` })
    },
  })
  expect(await verdictOf({ routes }, 'vci/offer/issuer-state')).toMatchObject({ verdict: 'pass' })
})

test('a finding shows what was sent, and who asked whom', async () => {
  const { evidence } = await verdictOf(keepsExpired)
  const [{ name, sent, valid }] = evidence.messages
  expect([name, sent['claims.exp'] < valid['claims.exp']]).toEqual(['issuedCredential', true])
  expect(evidence.exchange.filter(({ stimulus }) => stimulus)).toMatchObject([
    { from: 'wallet', to: 'issuer', request: expect.stringMatching(/^POST .*\/credential$/) },
  ])
})

test('a wallet that checks no credential gets one cause', async () => {
  const flaws = ['issuer-signature', 'issuer-certificate', 'credential-exp'].map((check) => `${check}-unchecked`)
  const { target } = await scoreReference(
    { ...wallet, flaws: [...flaws, 'credential-disclosures-unmatched'] },
    { only: ['vci/credential'] },
  )
  expect(target.causes).toMatchObject([{ title: 'Keeps a credential without checking it', cases: { length: 5 } }])
})

test('iss is a must only in the haip profile', async () => {
  const verdictIn = async (setup) =>
    (await verdictOf({ ...setup, flaws: ['wallet-iss-unchecked'] }, 'vci/callback/iss-wrong')).verdict
  expect([await verdictIn(wallet), await verdictIn(haip)]).toEqual(['warn', 'fail'])
})

describe('calibration names the step and the cause', () => {
  const codeOnly = { config: { profile: 'haip' } }

  test.each([
    [
      'the offer: the wallet sent the issuer no request',
      { config: (origin) => ({ offer: { url: `${origin}/nothing?o={offer}` } }) },
    ],
    [
      "the issuer's metadata: the wallet asked for",
      { routes: changing('issuers', 'wellKnown', (usual) => (id, name) => usual(new URL(id).origin, name)) },
    ],
    [
      'the token request: the issuer answered invalid_grant: The code_verifier',
      {
        ...codeOnly,
        routes: changing('grants', 'begin', (usual) => async (deal) => ({ ...(await usual(deal)), verifier: 'lost' })),
      },
    ],
    [
      'the callback: .*sent to "https://app.invalid/back"',
      { ...codeOnly, request: { redirect_uri: 'https://app.invalid/back' } },
    ],
    ['the outcome: .*OIDC_TRUST_ANCHOR_FILE', { routes: changing('trust', 'isTrusted', () => () => false) }],
    ['the outcome: .*"holds.url" answered 404', { config: (origin) => ({ holds: { url: `${origin}/nothing` } }) }],
  ])('%s', async (cause, settings) => {
    const { target, result, verdicts } = await scoreReference({ ...wallet, ...settings }, { only })
    expect(target.error).toMatch(new RegExp(`^A valid issuance failed at ${cause}`, 's'))
    expect(target.error).not.toMatch(/\n +at /)
    expect([verdicts[EXPIRED], exitCodeOf(result)]).toEqual(['inconclusive', 2])
  })
})

test.each([
  [{ offer: undefined }, '"offer" is missing'],
  [{ holds: undefined }, '"holds" is missing'],
  [{ offer: { url: 'http://127.0.0.1:3000/offers' } }, '"offer" must hold {offer}'],
  [{ receive() {} }, 'Keep one or the other'],
  [{ receive() {}, offer: undefined, holds: undefined, start: undefined }, 'needs one for "start"'],
  [{ login: { url: 'http://127.0.0.1:3000/login' } }, '"login" has no place in the target of a wallet'],
])('the config is refused with %j', async (changes, message) => {
  const { config } = await referenceConfig(wallet)
  await expect(score({ ...config, ...changes })).rejects.toThrow(message)
})
