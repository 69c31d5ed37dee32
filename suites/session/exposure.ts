import { high, low } from '../kit/impact/rating.ts'
import * as needs from '../kit/rp/needs.ts'
import { defineRule } from '../kit/rp/rules.ts'
import { inspected } from '../kit/rp/scenarios/request.ts'
import { eventsAt, type Visitor } from '../kit/rp/stage.ts'
import { practice, rfc } from '../kit/specs.ts'

/** A shorter one may be a word that any page has. */
const MIN_SECRET_LENGTH = 12

const unescaped = (text: string): string =>
  text.replace(/%([0-9a-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))

/** As it is, percent-encoded, or inside base64 such as the payload of a JWT. */
function holds(text: string, secret: string | undefined): boolean {
  if (!secret) return false
  const plain = unescaped(text)
  const decoded = (plain.match(/[\w+/-]{16,}/g) ?? []).map((part) => Buffer.from(part, 'base64').toString('latin1'))
  return [text, plain, ...decoded].some((form) => form.includes(secret))
}

const inUrl = ({ urls }: Visitor, secret: string | undefined): boolean => urls.some((url) => holds(url, secret))

async function placeOf(
  visitor: Visitor,
  secret: string | undefined,
  { mayBeHttpOnly = false } = {},
): Promise<string | undefined> {
  const { html, cookies } = await visitor.contents()
  if (inUrl(visitor, secret)) return 'a URL'
  if (holds(html, secret)) return 'the page'
  const cookie = cookies.find(({ value, httpOnly }) => !(httpOnly && mayBeHttpOnly) && holds(value, secret))
  return cookie && (cookie.httpOnly ? 'a cookie' : 'a cookie that script can read')
}

const onServer = needs.need(({ redeemsInBrowser }) => !redeemsInBrowser, 'Applies when a server redeems the code.')

export const exposure = defineRule({
  id: 'session/exposure',
  title: 'Keeps its secrets from the browser',
  finding: 'Hands a token or a secret to the browser',
  level: 'should',
  spec: rfc(6750, '5.3'),
  risk: 'What is in a URL stays in histories and logs, and what is in a page goes to any script there.',
  fix: 'Keep the client secret, the PKCE verifier and the tokens on the server, and give the browser only a session ID.',
  note: 'The URLs of a login, its last page and the cookies are searched, and not script files or what script fetches. The cases on the verifier and the refresh token rest on practice.',
  needs: [needs.webApp, needs.tokenEndpoint],
  ratings: {
    'client-secret': high('Anyone who logs in gets the client secret, and with it can redeem a stolen code.'),
    'code-verifier': high(
      "Someone who sees a login's URLs can redeem its code, or inject it: PKCE no longer stops them.",
    ),
    'token-in-url': high("Someone who reads the browser's history, or a log of URLs, gets a token of the user."),
    'refresh-token': low("Nobody, unless they can also run script in the page and have the client's credentials."),
  },
  cases: {
    'client-secret': inspected(
      'the client secret is in no URL, page or cookie, and in no request of the browser',
      async (visitor, { rp }) => {
        const isSent = eventsAt(visitor, 'token').some(
          ({ fromBrowser, clientAuth }) => fromBrowser && clientAuth?.includes('secret'),
        )
        const place = isSent ? "the browser's token request" : await placeOf(visitor, rp.client.client_secret)
        return place && `The client secret is in ${place}.`
      },
      {
        level: 'must',
        spec: rfc(6749, '10.1'),
        needs: [
          needs.need(
            ({ client }) => (client.client_secret ?? '').length >= MIN_SECRET_LENGTH,
            `Applies to a client with a secret of at least ${MIN_SECRET_LENGTH} characters.`,
          ),
        ],
      },
    ),
    'code-verifier': inspected(
      'the PKCE verifier is in no URL',
      (visitor) => (inUrl(visitor, visitor.login.secrets.code_verifier) ? 'The code_verifier is in a URL.' : undefined),
      { needs: [needs.sends('code_challenge')], spec: practice(rfc(9700, '2.1.1')) },
    ),
    'token-in-url': inspected('neither the access token nor the refresh token is in a URL', (visitor) => {
      // An ID token in a URL may be a hint to the OP, as in a silent login.
      const name = ['access_token', 'refresh_token'].find((it) => inUrl(visitor, visitor.login.secrets[it]))
      return name && `The ${name} is in a URL that the browser asked for.`
    }),
    'refresh-token': inspected(
      'the refresh token is in no page, and in no cookie that script can read',
      async (visitor) => {
        const place = await placeOf(visitor, visitor.login.secrets.refresh_token, { mayBeHttpOnly: true })
        return place && `The refresh token is in ${place}.`
      },
      {
        needs: [
          onServer,
          needs.need(({ getsRefreshToken }) => getsRefreshToken, 'Applies when the RP gets a refresh token.'),
        ],
        spec: practice(rfc(6750, '5.3')),
      },
    ),
  },
})
