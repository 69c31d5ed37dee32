import type { Fault, LoginContext } from '../../mock-op/messages/messages.ts'
import { all, claim, idToken, member, subject } from '../kit/defects/edits.ts'
import { high, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule, type Need, refuses } from '../kit/rp/rules.ts'
import { keepsAccountsApart } from '../kit/rp/scenarios/accounts.ts'
import { core } from '../kit/specs.ts'

type Value = string | boolean | undefined | ((context: LoginContext) => string)

/** In the ID token and in UserInfo alike. */
function claims(values: Record<string, Value>): Fault {
  const entries = Object.entries(values)
  return {
    ...idToken(...entries.map(([name, value]) => claim(name, value))),
    userinfo: all(...entries.map(([name, value]) => member(name, value))),
  }
}

const withTheirEmail = (email_verified: Value): Fault =>
  claims({ email: ({ stranger }) => stranger.email, email_verified })

const asksFor = (scope: string): Need =>
  needs.need(
    ({ request }) => request.scope?.split(' ').includes(scope),
    `Applies when the RP asks for the scope ${scope}.`,
  )

export const identity = defineRule({
  id: 'account/identity',
  title: 'Tells its users apart by sub',
  finding: "Signs one user in to another's account",
  level: 'must',
  spec: core('5.7'),
  risk: "Whoever can choose their own email or username at the OP takes over another user's account.",
  fix: 'Find the account by iss and sub, compared exactly. Link by email only when email_verified is true and you trust the OP for that domain, or after the user has signed in to both.',
  note: 'A second user may be refused, or be given an account of their own. It takes a signedIn page that shows something of the account, such as its ID or a name that the app keeps.',
  needs: [needs.webApp, needs.anyUser],
  ratings: {
    'sub-letter-case': low('Nobody, unless the OP has two users whose sub differs only in letter case.'),
    otherwise: high(
      "Someone who can set that claim in their own profile at the OP can take over another user's account.",
    ),
  },
  cases: {
    'same-email': refuses("another sub has a known user's email, and email_verified is false", withTheirEmail(false), {
      needs: [asksFor('email')],
      scenario: keepsAccountsApart('email'),
      variants: {
        'with no email_verified': withTheirEmail(undefined),
        // Cognito sends it as a string, which is truthy in many languages.
        'with email_verified as the string "false"': withTheirEmail('false'),
      },
    }),
    'same-username': refuses(
      "another sub has a known user's preferred_username",
      claims({ preferred_username: ({ stranger }) => stranger.preferred_username }),
      { needs: [asksFor('profile')], scenario: keepsAccountsApart('preferred_username') },
    ),
    'sub-letter-case': refuses(
      "sub is a known user's, in upper case",
      subject(({ stranger }) => stranger.sub.toUpperCase()),
      {
        needs: [
          needs.need(({ client }) => client.subject_type !== 'pairwise', 'Applies to a client with public subjects.'),
        ],
        scenario: keepsAccountsApart('sub'),
        spec: core('2'),
      },
    ),
  },
})
