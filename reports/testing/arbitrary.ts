import fc from 'fast-check'
import { IMPACTS, LEVELS, type Result } from '../result.ts'
import { resultSchema } from '../result-schema.ts'
import { WORST_FIRST } from '../score.ts'
import { aResult, aRule, aTarget, fullResult } from './builders.ts'

export const HOSTILE = [
  '</script><script>window.injected = 1</script>',
  '"><img src="https://img.invalid/x" onerror="window.injected = 1">',
  "' autofocus onfocus='window.injected = 1",
  '</style></title></pre></details><injected>',
  '<!-- ]]> <![CDATA[ &amp; &#0; &nbsp;',
  '\u001b[32mpass\u001b[0m\u001b]0;title\u0007\u009b2J',
  '\0\b\r\f\u0085\u2028\u202e\uffff',
  '\ud800 \udfff',
  'javascript:window.injected = 1',
  'https://a.invalid/)[x](javascript:1)|`"<#%zz#',
  '//a.invalid/x',
  '../../x',
  '[link](https://a.invalid) ![img](x) <https://a.invalid> www.a.invalid ada@a.invalid [^1]',
  '\n\n# title\n---\n> quote\n- [ ] task\n1. item\n    code',
  '**bold** _em_ ~~gone~~ `code` ``` | a\\|b | \\',
  '@someone @org/team #12 GH-12 :tada: $x$ @a\\|b `@a`',
  '{0} constructor',
  '__proto__',
]

/** What no report may hold raw. A line feed is the only control character that they use. */
export const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\ufffe\uffff]/u

export const hostileText: fc.Arbitrary<string> = fc
  .array(
    fc.oneof(
      fc.constantFrom(...HOSTILE),
      fc.string({ unit: 'binary', maxLength: 4 }),
      fc.string({ unit: fc.constantFrom(...'`|\\@*_[]()<>:.w a-'), maxLength: 8 }),
    ),
    { maxLength: 3 },
  )
  .map((parts) => parts.join(''))

const text = hostileText
const maybe = <T>(value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> => fc.option(value, { nil: undefined, freq: 2 })
const rarely = <T>(value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, { arbitrary: value, weight: 1 })
const few = <T>(value: fc.Arbitrary<T>, maxLength = 2): fc.Arbitrary<T[]> => fc.array(value, { maxLength })
const verdict = fc.constantFrom(...WORST_FIRST)
const impact = fc.constantFrom(...IMPACTS)
const party = fc.constantFrom('browser', 'client', 'rp', 'op')
const fields = fc.dictionary(fc.oneof(text, fc.constant('claims.exp')), fc.oneof(text, fc.jsonValue({ maxDepth: 1 })), {
  maxKeys: 3,
})

const evidence = fc.record({
  proofs: maybe(fc.record({ calibration: fc.boolean(), delivery: fc.boolean(), control: maybe(fc.boolean()) })),
  messages: few(
    fc.record({ name: text, channel: fc.constantFrom('front', 'back'), sent: fields, valid: maybe(fields) }),
  ),
  exchange: few(
    fc.record({
      ms: fc.integer(),
      from: party,
      to: party,
      request: text,
      status: maybe(fc.nat(599)),
      note: maybe(text),
      stimulus: maybe(fc.boolean()),
    }),
  ),
  log: few(text),
  screenshot: maybe(fc.base64String()),
  trace: maybe(text),
})

const testCase = fc.record({
  id: text,
  description: text,
  level: fc.constantFrom(...LEVELS),
  expected: fc.constantFrom('accepted', 'rejected'),
  observed: fc.constantFrom('accepted', 'rejected', 'none'),
  verdict,
  reason: text,
  spec: rarely(text),
  specLabel: rarely(text),
  impact: maybe(impact),
  usableBy: maybe(text),
  ms: fc.nat(5000),
  flaky: rarely(fc.boolean()),
  known: rarely(fc.record({ reason: text, expires: maybe(text) })),
  rerun: text,
  evidence,
})

const rule = fc
  .tuple(
    text,
    few(testCase),
    fc.record({
      title: text,
      finding: maybe(text),
      spec: text,
      specLabel: text,
      risk: text,
      fix: text,
      note: maybe(text),
    }),
  )
  .map((parts) => aRule(...parts))

const planModule = fc.record({ name: text, required: fc.boolean(), verdict, reason: maybe(text), cases: few(text) })

const target = fc
  .tuple(
    few(rule, 3),
    fc.record({
      name: text,
      issuer: text,
      driver: text,
      browser: maybe(text),
      declared: fields,
      notes: few(text),
      error: rarely(text),
      plan: rarely(fc.record({ name: text, ready: fc.boolean(), modules: few(planModule) })),
    }),
  )
  .chain(([rules, keys]) => {
    const cases = fc.subarray(rules.flatMap((it) => it.cases.map(({ id }) => id)))
    const causes = maybe(few(fc.record({ title: text, impact, usableBy: text, fix: text, cases })))
    return causes.map((it) => aTarget(rules, { ...keys, causes: it }))
  })

/** Results that the schema accepts, with hostile text wherever it allows a string. */
export const anyResult: fc.Arbitrary<Result> = fc
  .tuple(
    few(target, 3),
    fc.record({
      version: text,
      node: text,
      startedAt: text,
      profile: text,
      config: maybe(text),
      selection: fc.record({
        only: few(text),
        skip: few(text),
        slow: fc.boolean(),
        repeat: fc.nat(3),
        shard: rarely(fc.record({ index: fc.nat(3), count: fc.nat(3) })),
        plan: rarely(text),
      }),
      baseline: rarely(
        fc.record({ file: text, problems: few(fc.record({ target: maybe(text), id: text, message: text })) }),
      ),
    }),
  )
  .map((parts) => resultSchema.parse(aResult(...parts)))

const FIXED_VALUES = ['level', 'verdict', 'impact', 'expected', 'observed', 'channel', 'from', 'to', 'screenshot']

/** The full result with the same text in every free string, so that no field is left to chance. */
export const saturated = (payload: string): Result =>
  resultSchema.parse(
    JSON.parse(JSON.stringify(fullResult()), (key, value) =>
      typeof value === 'string' && !FIXED_VALUES.includes(key) ? payload : value,
    ),
  )

export function forAnyResult(check: (result: Result) => void, numRuns = 60): void {
  const examples = HOSTILE.map((payload): [Result] => [saturated(payload)])
  fc.assert(fc.property(anyResult, check), {
    seed: 1,
    numRuns: numRuns + examples.length,
    examples,
    endOnFailure: true,
  })
}
