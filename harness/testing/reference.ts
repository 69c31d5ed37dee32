import { ROOT, STATE } from '../../base/testing/paths.ts'
import { freePorts } from '../../base/testing/ports.ts'
import { withFlaws } from '../../examples/reference-rp/flaws/all.ts'
import { assemble } from '../../examples/reference-rp/parts.ts'
import {
  startReferenceApi,
  startReferenceCiba,
  startReferenceRp,
  startReferenceVerifier,
} from '../../examples/reference-rp/start.ts'
import { casesIn } from '../../reports/result.ts'
import { catalogue } from '../../suites/catalogue.ts'
import { resolveConfig } from '../config/load.ts'
import { Run } from '../engine/run.ts'
import { inMemory } from '../files/data-file.ts'
import { walletConfig } from './reference-wallet.ts'

export { ROOT, STATE }

export const SECRET = 'a+test/secret%20of=at-least-32-bytes'

async function apiConfig({ workload, binding, ...settings }, config) {
  const [opPort, port] = await freePorts(2)
  const { audience, scope } = settings
  return {
    config: {
      name: 'reference',
      kind: 'api',
      stateDir: STATE,
      audience,
      scope,
      workload,
      binding,
      issuer: `http://localhost:${opPort}`,
      url: `http${binding === 'certificate' ? 's' : ''}://127.0.0.1:${port}/orders`,
      start: (credentials) => startReferenceApi({ port, ...credentials, subject: workload?.subject, ...settings }),
      ...config,
    },
  }
}

async function verifierConfig({ log, ...settings }, config, routes) {
  const [opPort, port] = await freePorts(2)
  const origin = `http://127.0.0.1:${port}`
  return {
    origin,
    config: {
      name: 'reference',
      kind: 'verifier',
      stateDir: STATE,
      driver: 'http',
      issuer: `http://localhost:${opPort}`,
      start: (credentials) => startReferenceVerifier({ port, ...credentials, ...settings }, { routes, log }),
      request: { url: `${origin}/verify` },
      outcome: { url: `${origin}/result`, approved: 'Verified:', refused: 'Not verified' },
      ...(typeof config === 'function' ? config(origin, opPort) : config),
    },
  }
}

const webKeys = (origin) => ({
  login: { url: `${origin}/login`, returnParam: 'returnTo' },
  signedIn: { url: `${origin}/me`, text: 'Signed in as' },
  refresh: { url: `${origin}/refresh` },
})

const cibaKeys = (origin) => ({
  kind: 'ciba',
  request: { url: `${origin}/ask?user={email}` },
  outcome: { approved: 'Approved by' },
})

/** A config for the reference RP, run inside this process. `routes` makes an RP of another temper out of it. */
export async function referenceConfig({ routes, config = {}, client = {}, ...settings } = {}) {
  if (settings.audience) return apiConfig(settings, config)
  if (settings.isWallet) return walletConfig(settings, config, routes)
  if (settings.isVerifier) return verifierConfig(settings, config, routes)
  const [opPort, port, mtlsPort] = await freePorts(3)
  const origin = `http://127.0.0.1:${port}`
  const { trustedAudiences, requiredAmr } = settings
  // One flaw is in the registration itself.
  const { registration = {} } = withFlaws(assemble(settings), settings.flaws).settings
  const starts = []
  return {
    origin,
    starts,
    config: {
      name: 'reference',
      stateDir: STATE,
      driver: 'http',
      issuer: `http${registration.tls_client_certificate_bound_access_tokens ? 's' : ''}://localhost:${opPort}`,
      mtlsPort,
      client: {
        client_id: 'reference-rp',
        client_secret: SECRET,
        redirect_uris: [`${origin}/callback`],
        jwks_uri: `${origin}/jwks`,
        ...registration,
        ...(typeof client === 'function' ? client(origin) : client),
      },
      start(credentials) {
        starts.push(credentials)
        return (settings.isCiba ? startReferenceCiba : startReferenceRp)(
          { port, ...credentials, ...settings },
          { routes },
        )
      },
      ...(settings.isCiba ? cibaKeys : webKeys)(origin),
      trustedAudiences,
      requiredAmr,
      ...(typeof config === 'function' ? config(origin, opPort) : config),
    },
  }
}

export function summarised(result) {
  const cases = Object.fromEntries(casesIn(result.targets).map(({ testCase }) => [testCase.id, testCase]))
  const verdicts = Object.fromEntries(Object.values(cases).map(({ id, verdict }) => [id, verdict]))
  // With their reasons, so that a failing test says why.
  const unpassed = Object.values(cases).flatMap(({ id, verdict, reason }) =>
    ['pass', 'skip'].includes(verdict) ? [] : `${verdict} ${id}: ${reason}`,
  )
  return { result, target: result.targets[0], cases, verdicts, unpassed }
}

/** With one try, since most tests are not about confirmation. `confirm: undefined` gives the default. */
export async function score(config, options = {}) {
  return summarised(
    await new Run(resolveConfig(inMemory(config, 'test'), '.', catalogue), {
      seed: 1,
      confirm: 1,
      ...options,
    }).execute(),
  )
}

export async function scoreReference(settings, options) {
  const { config, starts } = await referenceConfig(settings)
  return { ...(await score(config, options)), starts }
}
