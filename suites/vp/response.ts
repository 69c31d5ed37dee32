import { low } from '../kit/impact/rating.ts'
import { unknown } from '../kit/outcome.ts'
import { vp } from '../kit/specs.ts'
import { choosing } from '../kit/verifier/defects.ts'
import { asksForCredential, need } from '../kit/verifier/needs.ts'
import { accepts, defineRule, refuses } from '../kit/verifier/rules.ts'
import { verdictOn } from '../kit/verifier/scenarios.ts'

export const presentationResponse = defineRule({
  id: 'vp/response',
  title: 'Reads and answers the response as OpenID4VP has it',
  finding: 'Mishandles the form of a response',
  level: 'must',
  spec: vp('8.1'),
  risk: 'A wallet that adds a parameter is turned away, or a second presentation is used that was never checked.',
  fix: 'Ignore unknown parameters, take one presentation for each credential query unless it has multiple, and answer with 200 and a JSON object.',
  needs: [asksForCredential],
  ratings: { otherwise: low('Nobody, unless the verifier checks one presentation and uses the other.') },
  cases: {
    'extra-parameters': accepts('the response has a parameter that no spec defines', {
      walletResponse: (response) => ({ ...response, params: { ...response.params, x_wallet_version: '7' } }),
    }),
    answer: accepts(
      'response_uri answers with 200 and a JSON object',
      {},
      {
        spec: vp('8.2'),
        needs: [need(({ answer }) => answer, 'Applies when the wallet posts its response.')],
        async scenario(stage) {
          const transaction = await stage.open(stage.fault)
          const { status, mediaType, body, redirectUri } = (await transaction.respond()) ?? {}
          await transaction.comeBack()
          const outcome = await transaction.outcome()
          if (outcome.observed !== 'accepted') return unknown(`A valid presentation was not taken. ${outcome.detail}`)
          return verdictOn(
            [
              status !== 200 && `Its response_uri answered ${status}.`,
              !/^application\/json\b/i.test(mediaType ?? '') &&
                `The type of its answer is ${mediaType ?? 'not given'}.`,
              !body && 'Its answer is no JSON object.',
              body && 'redirect_uri' in body && !redirectUri && 'The redirect_uri in its answer is no URI.',
            ],
            'Its response_uri answered 200, with a JSON object.',
          )
        },
      },
    ),
    'two-presentations': refuses(
      'two presentations answer a query that allows one',
      choosing(
        ({ allowsMultiple }) => !allowsMultiple,
        (choice) => [choice, choice],
      ),
      {
        needs: [
          need(
            ({ request }) => request.choices.some((it) => !it.allowsMultiple),
            'Applies to a query without multiple.',
          ),
        ],
      },
    ),
  },
})
