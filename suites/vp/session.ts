import { relayedRequest } from '../kit/impact/presentations.ts'
import { high } from '../kit/impact/rating.ts'
import type { Outcome } from '../kit/outcome.ts'
import { haip, vp } from '../kit/specs.ts'
import { need, redirectsBack, sameDevice, underHaip } from '../kit/verifier/needs.ts'
import { defineRule, refuses } from '../kit/verifier/rules.ts'
import type { VerifierStage } from '../kit/verifier/stage.ts'

async function withoutTheCode(stage: VerifierStage): Promise<Outcome> {
  const transaction = await stage.open(stage.fault)
  await transaction.respond()
  let early = await transaction.outcome({ mayStayOpen: true })
  // A page with no script never asks by itself.
  for (const makesOneUp of [false, true]) {
    if (early.observed !== 'rejected') return early
    await transaction.comeBackWithoutCode({ makesOneUp })
    early = await transaction.outcome({ mayStayOpen: true })
  }
  return early
}

async function inOtherBrowser(stage: VerifierStage, hasOwnRequest: boolean): Promise<Outcome> {
  const transaction = await stage.open(stage.fault)
  await transaction.respond()
  const elsewhere = await transaction.outcomeElsewhere({ hasOwnRequest })
  return elsewhere.observed === 'rejected' ? transaction.outcome({ mayStayOpen: true }) : elsewhere
}

export const presentationSession = defineRule({
  id: 'vp/session',
  title: 'Gives the result only to the browser that the wallet sent back',
  finding: 'Gives the result to a browser that the wallet did not send back',
  level: 'must',
  spec: vp('14.2'),
  risk: "An attacker starts a request, has a victim's wallet answer it, and collects the result in their own browser.",
  fix: 'Put a fresh response code in the redirect URI, and release the result only to the session that began the request and brings that code.',
  needs: [redirectsBack, sameDevice],
  ratings: {
    otherwise: relayedRequest,
    'other-browser': high(
      "Someone who gets a victim to open a link has the victim verified under the attacker's credential.",
    ),
  },
  cases: {
    'not-redirected': refuses(
      'the first tab asks for the result, with no response code or a made-up one',
      {},
      { scenario: withoutTheCode },
    ),
    'other-browser': refuses(
      'the redirect URI is opened in another browser, with a request of its own or with none',
      {},
      {
        spec: haip('5.1'),
        needs: [underHaip, need(({ hasPages }) => hasPages, 'Applies to a verifier with pages.')],
        async scenario(stage) {
          const inEmptyOne = await inOtherBrowser(stage, false)
          return inEmptyOne.observed === 'rejected' ? inOtherBrowser(stage, true) : inEmptyOne
        },
      },
    ),
  },
})
