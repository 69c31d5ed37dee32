import { low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { inspected } from '../kit/rp/scenarios/request.ts'
import { eventsAt } from '../kit/rp/stage.ts'
import { rfc } from '../kit/specs.ts'

export const tokenRequest = defineRule({
  id: 'request/token',
  title: 'Redeems the code and presents the access token as OAuth requires',
  finding: 'Makes a request that a strict OP refuses',
  level: 'must',
  spec: rfc(6749, '4.1.3'),
  risk: 'Every login fails with an OP that holds its clients to the letter.',
  fix: 'Repeat the redirect_uri of the authorization request in the token request, and send the access token in the Authorization header alone.',
  ratings: { 'one-way': low('Whoever reads logs of URLs may find an access token there.') },
  cases: {
    'redirect-uri': inspected(
      'the token request repeats the redirect_uri of the authorization request',
      (visitor) =>
        eventsAt(visitor, 'token').some(({ params }) => params.redirect_uri === undefined)
          ? 'The token request has no redirect_uri.'
          : undefined,
      { needs: [needs.tokenEndpoint, needs.sends('redirect_uri')] },
    ),
    'one-way': inspected(
      'the access token is sent to UserInfo in one place',
      (visitor) => {
        const places = eventsAt(visitor, 'userinfo').find(({ tokenPlaces = [] }) => tokenPlaces.length > 1)?.tokenPlaces
        return places && `The access token is in the ${places.join(' and in the ')} of one request.`
      },
      {
        needs: [needs.need(({ userinfoTokenIn }) => userinfoTokenIn, 'Applies when the RP calls UserInfo.')],
        spec: rfc(6750, '2'),
      },
    ),
  },
})
