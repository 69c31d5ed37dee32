import type { Fault, Params } from '../../mock-op/messages/messages.ts'
import { requestedAcr, requiresAuthTime } from '../../mock-op/provider/step-up.ts'
import { claim, HOUR, idToken } from '../edits.ts'
import { need, sends } from '../needs.ts'
import { accepts, defineRule, refuses } from '../rule.ts'
import { core } from '../specs.ts'
import { ago } from './time.ts'

/** An RP may log in first and step up in a second request. Only the token that answers that request is changed. */
const whenAsked = (asks: (request: Params) => boolean, name: string, value: Parameters<typeof claim>[1]): Fault =>
  idToken(
    claim(name, (context, claims) => {
      if (!asks(context.request)) return claims[name]
      return typeof value === 'function' ? value(context, claims) : value
    }),
  )

const asksForAcr = (request: Params): boolean => requestedAcr(request).length > 0
const promptsLogin = ({ prompt = '' }: Params): boolean => prompt.split(' ').includes('login')

export const authenticationContext = defineRule({
  id: 'id-token/acr',
  title: 'Checks the authentication level that it asked for',
  level: 'should',
  spec: core('3.1.3.7', { step: 12 }),
  risk: 'A user removes acr_values from the URL and skips the second factor.',
  fix: 'Require that acr is one of the values that the request asked for.',
  needs: [need(({ request }) => asksForAcr(request), 'Applies when the RP asks for an acr, by acr_values or claims.')],
  cases: {
    lower: refuses(
      'acr is 0, or another value that was not asked for',
      whenAsked(asksForAcr, 'acr', ({ request }) =>
        requestedAcr(request).includes('0') ? 'urn:example:acr:none' : '0',
      ),
    ),
    missing: refuses('acr is absent', whenAsked(asksForAcr, 'acr', undefined)),
    requested: accepts('acr is the first value that was asked for', idToken()),
  },
})

const asksForAuthTime = need(
  ({ request }) => requiresAuthTime(request),
  'Applies when the RP sends max_age or asks for auth_time as an essential claim.',
)

export const authenticationTime = defineRule({
  id: 'id-token/auth-time',
  title: 'Checks how long ago the user authenticated',
  level: 'should',
  spec: core('3.1.3.7', { step: 13 }),
  risk: 'Someone at an unattended browser removes max_age from the URL and passes for freshly authenticated.',
  fix: 'Require auth_time when you asked for it, and compare its age with max_age.',
  cases: {
    stale: refuses(
      'auth_time is an hour older than max_age allows',
      whenAsked(requiresAuthTime, 'auth_time', (context) => ago(HOUR + Number(context.request.max_age ?? 0))(context)),
      { needs: [sends('max_age')] },
    ),
    missing: refuses('auth_time is absent', whenAsked(requiresAuthTime, 'auth_time', undefined), {
      needs: [asksForAuthTime],
    }),
    fresh: accepts(
      'auth_time is half as old as max_age allows',
      whenAsked(
        requiresAuthTime,
        'auth_time',
        ({ now, request }) => now - (promptsLogin(request) ? 0 : Math.floor(Number(request.max_age ?? 0) / 2)),
      ),
      { needs: [asksForAuthTime] },
    ),
    // Step 13 does not name prompt=login, though the check is all that makes it stick.
    'stale-after-prompt': refuses(
      'auth_time is an hour ago, after prompt=login',
      whenAsked(promptsLogin, 'auth_time', ago(HOUR)),
      {
        level: 'may',
        needs: [need(({ request }) => promptsLogin(request), 'Applies when the RP sends prompt=login.')],
      },
    ),
  },
})

export const authenticationMethods = defineRule({
  id: 'id-token/amr',
  title: 'Checks the authentication methods that it requires',
  level: 'may',
  spec: core('2'),
  risk: 'A login with a password alone passes for one with a second factor.',
  fix: 'Require that amr holds each method that your policy asks for.',
  needs: [need(({ policy }) => policy.requiredAmr?.length, 'Applies when the config has requiredAmr.')],
  cases: {
    weaker: refuses(
      'amr holds one method, and not one that the RP requires',
      idToken(claim('amr', ({ policy }) => [policy.requiredAmr?.includes('pwd') ? 'kba' : 'pwd'])),
    ),
  },
})
