import { DEFAULT_CLIENT } from '../../config/defaults.ts'
import { problemWhen } from '../../files/schema-problems.ts'
import { defineKind } from '../kind.ts'
import { isApi, type VerifierApp, verifierKeys } from './keys.ts'

const NO_SOCKET = 'http://library.invalid/'

export const verifier = defineKind({
  name: 'verifier',
  noun: 'a verifier',
  ruleKind: 'verifier',
  hasNoRedirect: true,
  impliedBy: 'verify',
  keys: verifierKeys,
  problems: ({ start, request, outcome, verify }) =>
    verify
      ? [
          ...problemWhen(
            request ?? outcome,
            ['verify'],
            '"verify" takes the place of "request" and "outcome". Give one or the other.',
          ),
          ...problemWhen(
            typeof start !== 'function',
            ['verify'],
            '"verify" needs a function for "start", which sets the library up.',
          ),
        ]
      : [
          ...problemWhen(
            !request,
            ['request'],
            '"request" is missing. Its "url" is the page or the API that makes a request for a wallet.',
          ),
          ...problemWhen(
            typeof request === 'function',
            ['request'],
            'The function for a verifier library goes in "verify".',
          ),
          ...problemWhen(
            !outcome,
            ['outcome'],
            '"outcome" is missing. Its "approved" is text that shows only once a presentation is accepted.',
          ),
          ...problemWhen(
            typeof request === 'object' && isApi(request) && outcome && !outcome.url,
            ['outcome'],
            'A verifier with an API needs "outcome.url", where it tells what came of a request.',
          ),
          ...problemWhen(
            typeof request === 'object' && isApi(request) && request.click,
            ['request', 'click'],
            '"request.click" is for a page, and a method, a header or a body is for an API.',
          ),
        ],
  resolve({ start, request, outcome, verify, refusesRevoked }) {
    const own = typeof request === 'object' && outcome ? { request, outcome } : verify && { verify }
    if (!own) throw new Error('the keys of the verifier have not been checked')
    const app: VerifierApp = { ...own, refusesRevoked }
    const homeUrl = 'request' in app ? new URL('/', app.request.url).href : NO_SOCKET
    return {
      defaultName: 'verifier',
      // The OP's port serves the issuer. Nobody logs in there.
      client: { client_id: DEFAULT_CLIENT.id, redirect_uris: [homeUrl] },
      start,
      homeUrl,
      fixedDriver: 'request' in app && !isApi(app.request) ? undefined : 'http',
      declared: { refusesRevoked },
      prepare: async (op, state) => (await import('./site.ts')).hostIssuer(op, state),
      calibrate: async (site, settings) => (await import('./testbed.ts')).calibrateVerifier(site, app, settings),
    }
  },
  init: async () => (await import('./init.ts')).draftVerifierConfig,
})
