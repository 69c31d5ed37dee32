import { relayedRequest } from '../kit/impact/presentations.ts'
import { high } from '../kit/impact/rating.ts'
import { haip, vp } from '../kit/specs.ts'
import { need, redirectsBack, sameDevice, underHaip } from '../kit/verifier/needs.ts'
import { defineRule, refuses } from '../kit/verifier/rules.ts'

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
      'the first tab asks for the result, and has no response code',
      {},
      {
        async scenario(stage) {
          const transaction = await stage.open(stage.fault)
          await transaction.respond()
          const waiting = await transaction.outcome({ mayStayOpen: true })
          if (waiting.observed !== 'rejected') return waiting
          // A page with no script never asks by itself.
          await transaction.comeBackWithoutCode()
          const early = await transaction.outcome({ mayStayOpen: true })
          if (early.observed !== 'rejected') return early
          // Or the presentation itself may be what it did not take.
          await transaction.comeBack()
          const late = await transaction.outcome()
          return late.observed === 'accepted'
            ? { ...early, detail: `${early.detail} With the response code, it gave the result.` }
            : early
        },
      },
    ),
    'other-browser': refuses(
      'the redirect URI is opened in another browser',
      {},
      {
        spec: haip('5.1'),
        needs: [underHaip, need(({ hasPages }) => hasPages, 'Applies to a verifier with pages.')],
        async scenario(stage) {
          const transaction = await stage.open(stage.fault)
          await transaction.respond()
          const elsewhere = await transaction.outcomeElsewhere()
          return elsewhere.observed === 'rejected' ? transaction.outcome({ mayStayOpen: true }) : elsewhere
        },
      },
    ),
  },
})
