import type { CaseResult, Evidence, Result, RuleResult, TargetResult, Verdict } from '../result.ts'
import { scoreOf, summarise } from '../score.ts'

const LEVEL_OF: Partial<Record<Verdict, CaseResult['level']>> = { warn: 'should', note: 'may' }

const anEvidence = (overrides: Partial<Evidence> = {}): Evidence => ({
  proofs: { calibration: true, delivery: true },
  messages: [
    {
      name: 'idToken',
      channel: 'back',
      sent: { 'claims.iss': 'https://other.invalid', 'claims.exp': 1_800_000_000 },
      valid: { 'claims.iss': 'https://op.example', 'claims.exp': 1_800_000_000, 'claims.sub': 'ada' },
    },
  ],
  exchange: [
    { ms: 1, from: 'browser', to: 'rp', request: 'GET /login', status: 302 },
    { ms: 5, from: 'browser', to: 'op', request: 'GET /authorize', status: 303 },
    { ms: 9, from: 'rp', to: 'op', request: 'POST /token', status: 200, stimulus: true },
  ],
  log: ['callback handled'],
  ...overrides,
})

export const aCase = (id: string, verdict: Verdict, overrides: Partial<CaseResult> = {}): CaseResult => ({
  id,
  description: `what ${id} sends`,
  level: LEVEL_OF[verdict] ?? 'must',
  expected: 'rejected',
  observed: verdict === 'pass' ? 'rejected' : verdict === 'skip' || verdict === 'inconclusive' ? 'none' : 'accepted',
  verdict,
  reason: `Reason for ${id}.`,
  ms: verdict === 'skip' ? 0 : 250,
  rerun: `npx oidc-gauntlet run --only ${id}`,
  evidence: verdict === 'skip' ? { messages: [], exchange: [], log: [] } : anEvidence(),
  ...overrides,
})

export const aRule = (id: string, cases: CaseResult[], overrides: Partial<RuleResult> = {}): RuleResult => ({
  id,
  title: `Title of ${id}`,
  spec: 'https://specs.example/core#validation',
  specLabel: 'Core 3.1.3.7',
  risk: `Risk of ${id}.`,
  fix: `Fix for ${id}.`,
  ...summarise(cases),
  cases,
  ...overrides,
})

export const aTarget = (rules: RuleResult[], overrides: Partial<TargetResult> = {}): TargetResult => ({
  name: 'shop',
  issuer: 'https://op.example',
  driver: 'browser',
  browser: 'Chromium 140',
  declared: {},
  notes: [],
  score: scoreOf(rules),
  rules,
  ...overrides,
})

export const aResult = (targets: TargetResult[], overrides: Partial<Result> = {}): Result => ({
  format: 1,
  version: '1.2.3',
  node: '20.19.0',
  startedAt: '2026-01-02T03:04:05.678Z',
  ms: 4200,
  seed: 4711,
  profile: 'core',
  selection: { only: [], skip: [], slow: false, repeat: 1 },
  targets,
  ...overrides,
})

/** A target with one rule for each verdict given. */
export const targetWith = (verdicts: Verdict[], overrides: Partial<TargetResult> = {}): TargetResult =>
  aTarget(
    verdicts.map((verdict) => aRule(`suite/${verdict}`, [aCase(`suite/${verdict}/case`, verdict)])),
    overrides,
  )

export const resultWith = (...verdicts: Verdict[]): Result => aResult([targetWith(verdicts)])

const HIGH = { impact: 'high', usableBy: 'Someone with another tenant.' } as const

/** Every verdict and every optional field, over a web app, an API and a target that broke off. */
export function fullResult(screenshot = 'AAAA'): Result {
  const known = { reason: 'Waits for the next SDK', expires: '2030-01-01' }
  const shop = aTarget(
    [
      aRule('id-token/iss', [
        aCase('id-token/iss/wrong', 'fail', {
          ...HIGH,
          evidence: anEvidence({ screenshot, trace: 'traces/iss wrong.zip' }),
        }),
        aCase('id-token/iss/missing', 'pass'),
      ]),
      aRule('id-token/aud', [aCase('id-token/aud/extra', 'fail', { known })]),
      aRule('id-token/azp', [aCase('id-token/azp/wrong', 'warn')], { note: 'Errata differ.' }),
      aRule('id-token/typ', [aCase('id-token/typ/logout', 'note')]),
      aRule('id-token/exp', [aCase('id-token/exp/past', 'pass')]),
      aRule('callback/state', [
        aCase('callback/state/wrong', 'inconclusive', {
          flaky: true,
          evidence: anEvidence({ proofs: { calibration: true, delivery: true, control: false } }),
        }),
      ]),
      aRule('userinfo/sub', [aCase('userinfo/sub/other', 'skip', { reason: 'Applies when the RP calls UserInfo.' })]),
    ],
    {
      declared: { trustedAudiences: 'any' },
      notes: ['The RP sends PKCE.'],
      causes: [{ ...HIGH, title: 'Never checks the issuer', fix: 'Compare iss.', cases: ['id-token/iss/wrong'] }],
      plan: {
        name: 'basic',
        ready: false,
        modules: [
          { name: 'module-invalid-iss', required: true, verdict: 'fail', cases: ['id-token/iss/wrong'] },
          { name: 'module-userinfo', required: false, verdict: 'skip', reason: 'Not called.', cases: ['gone'] },
        ],
      },
    },
  )
  const exchange: Evidence['exchange'] = [
    { ms: 1, from: 'client', to: 'rp', request: 'GET /orders', status: 401, stimulus: true },
    { ms: 2, from: 'rp', to: 'client', request: 'POST /hook', note: 'no answer' },
  ]
  const api = aTarget([aRule('api/exp', [aCase('api/exp/past', 'pass', { evidence: anEvidence({ exchange }) })])], {
    name: 'api',
  })
  return aResult([shop, api, aTarget([], { name: 'down', error: 'The RP exited with code 1.' })], {
    config: 'ci/gauntlet.config.yaml',
    selection: { only: [], skip: ['keys'], slow: true, repeat: 3, shard: { index: 1, count: 2 }, plan: 'basic' },
    baseline: {
      file: 'baseline.yaml',
      problems: [{ target: 'shop', id: 'id-token/exp/past', message: 'It passes now.' }],
    },
  })
}
