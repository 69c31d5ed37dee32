import { setTimeout as sleep } from 'node:timers/promises'
import { SetupError } from '../../../base/setup-error.ts'
import type { Fault } from '../../../mock-op/messages/messages.ts'
import type { OutcomeConfig, RequestConfig } from '../../config/request-keys.ts'
import type { Site } from '../../site/site.ts'
import { type DraftConfig, type Learned, refuseFlags } from '../init.ts'
import { begin, calibrate, NONSENSE, send } from './calibration.ts'
import { failedAt, whyNotTaken } from './diagnosis.ts'
import { type VerifierSite, verifierSite } from './site.ts'
import { describeVerifier } from './testbed.ts'
import { withVisit } from './visit.ts'
import { wordsOnlyIn } from './wording.ts'

/** No page shows it. */
const NOT_YET_KNOWN = '\u0000'
const LOOK_EVERY_MS = 100
/** A text that has stood for so long is taken for the last. */
const STEADY_MS = 500
/** A page that polls may change only after this long. */
const CHANGE_MS = 5000

interface Texts {
  open: string
  ended: string
}

/** What shows before the wallet answers, and what shows in the end. */
function textsOf(site: VerifierSite, label: string, fault?: Fault): Promise<Texts> {
  return withVisit(site, site.op.openLogin(`init/${label}`, fault), async (visit) => {
    await begin(site, visit)
    const look = (): Promise<string> =>
      visit.look().then(
        ({ text }) => text,
        (error) => Promise.reject(failedAt(site, 'watching', error)),
      )
    const open = await look()
    await send(site, visit)
    if (!fault && (visit.answer?.status ?? 0) >= 300) throw new SetupError(whyNotTaken(site, visit, ''))
    let [ended, sinceMs] = [await look(), 0]
    for (let ms = 0; ms < CHANGE_MS && (ended === open || sinceMs < STEADY_MS); ms += LOOK_EVERY_MS) {
      await sleep(LOOK_EVERY_MS)
      const text = await look()
      sinceMs = text === ended ? sinceMs + LOOK_EVERY_MS : 0
      ended = text
    }
    return { open, ended }
  })
}

async function learn(opened: Site, given: RequestConfig, url?: string): Promise<Learned> {
  const outcome: OutcomeConfig = { url, approved: NOT_YET_KNOWN }
  const request = { ...given }
  const site = verifierSite(opened, { request, outcome })
  const first = await textsOf(site, 'first').catch((error) => {
    if (request.click || !String(error).includes('--click')) throw error
    request.click = 'button'
    return textsOf(site, 'first').catch(() => Promise.reject(error))
  })
  const valid = [first, await textsOf(site, 'second')]
  const spoiled = [await textsOf(site, 'nonsense', NONSENSE)]
  const ends = (all: Texts[]): string[] => all.map(({ ended }) => ended)
  const opens = [...valid, ...spoiled].map(({ open }) => open)
  const approved = wordsOnlyIn(ends(valid), [...opens, ...ends(spoiled)])
  if (!approved) {
    const [{ ended } = { ended: '' }] = valid
    throw failedAt(
      site,
      'watching',
      `nothing shows after it that does not also show before it, or after nonsense.\nThe verifier must trust the root in OIDC_TRUST_ANCHOR_FILE. If the result is on another page, pass --signed-in-url.\nSeen: ${JSON.stringify(ended.slice(0, 200))}`,
    )
  }
  outcome.approved = approved
  const { facts } = await calibrate(site, false)
  return {
    keys: { request, outcome },
    findings: [
      describeVerifier(facts),
      `A presentation is accepted when ${url ?? 'the page'} shows "${approved}".`,
      'If a refusal has words of its own, put them in "outcome.refused". Runs are then faster.',
    ],
  }
}

export const draftVerifierConfig: DraftConfig = async (flags, { ask, cwd }) => {
  refuseFlags(flags, 'verifier', 'user', 'audience', 'scope')
  const { start, click, signedInUrl } = flags
  const url = flags.url ?? flags.loginUrl ?? (await ask?.('Which page shows a request for a wallet? (http://...)'))
  if (!url)
    throw new SetupError(
      'init --kind verifier needs --url, the page that shows a request for a wallet, such as http://127.0.0.1:3000/verify.',
    )
  const request = { url, click: click?.length === 1 ? click[0] : click }
  return {
    keys: {
      request,
      outcome: { url: signedInUrl, approved: NOT_YET_KNOWN },
      start: start === undefined ? undefined : { command: start, cwd },
    },
    url,
    hasNoClient: true,
    learn: (site) => learn(site, request, signedInUrl),
  }
}
