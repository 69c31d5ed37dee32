import { z } from 'zod'

export const RESULT_FORMAT = 1

const level = z.enum(['must', 'should', 'may'])
const verdict = z.enum(['pass', 'fail', 'warn', 'note', 'skip', 'inconclusive'])
const impact = z.enum(['critical', 'high', 'low', 'interop'])
const party = z.enum(['browser', 'client', 'rp', 'op', 'wallet', 'issuer'])
const fields = z.record(z.string(), z.unknown())
const count = z.number().int().nonnegative()

const evidence = z.object({
  proofs: z
    .object({
      calibration: z.boolean(),
      delivery: z.boolean(),
      control: z.boolean().optional(),
      confirmation: z.boolean().optional(),
      twin: z.boolean().optional(),
    })
    .optional()
    .describe('Which proofs hold. An acceptance needs only the first two.'),
  messages: z
    .array(z.object({ name: z.string(), channel: z.enum(['front', 'back']), sent: fields, valid: fields.optional() }))
    .describe('What the OP sent, flattened to fields such as claims.exp. "valid" is there when the case changed it.'),
  exchange: z
    .array(
      z.object({
        ms: z.number(),
        from: party,
        to: party,
        request: z.string(),
        status: z.number().optional(),
        note: z.string().optional(),
        stimulus: z.boolean().optional(),
      }),
    )
    .describe('The requests of the case, in order. "stimulus" marks those that carried what the case changed.'),
  laterCalls: z
    .array(z.string())
    .optional()
    .describe("The OP's endpoints that were called after what the case changed."),
  log: z.array(z.string()).describe('What the RP printed meanwhile.'),
  isOwnLog: z
    .boolean()
    .optional()
    .describe('Nothing else ran meanwhile. Without it, the log may have lines of other cases.'),
  screenshot: z.base64().optional().describe('A JPEG of the last page, for a case that did not pass.'),
  trace: z.string().optional().describe('The path of a Playwright trace, relative to result.json.'),
})

const caseResult = z.object({
  id: z.string(),
  description: z.string(),
  level,
  spec: z.string().optional().describe("The URL of the requirement, where it is not the rule's."),
  specLabel: z.string().optional(),
  expected: z.enum(['accepted', 'rejected']),
  observed: z.enum(['accepted', 'rejected', 'none']),
  verdict,
  reason: z.string(),
  impact: impact.optional().describe('Of a fail, a warn or a note: who could use it.'),
  usableBy: z.string().optional().describe('The same in a sentence.'),
  viaBrowser: z.boolean().optional().describe('Of a finding: the ID token came through the browser.'),
  answerOnly: z
    .boolean()
    .optional()
    .describe('Of a finding: the bad message was kept out, and only the answer was wrong.'),
  ms: z.number(),
  tries: count.optional().describe('How often the case ran. Of a case with several variants, the one that is shown.'),
  flaky: z.boolean().optional().describe('Tries or repeats of the case went different ways.'),
  waivedBy: z
    .enum(['config', 'spec'])
    .optional()
    .describe('Of a skip: the config lists the case, or the specs allow what the target does.'),
  known: z
    .object({ reason: z.string(), expires: z.string().optional() })
    .optional()
    .describe('The baseline lists this verdict, so it does not fail the run.'),
  rerun: z.string().describe('The command that runs this case alone.'),
  evidence,
})

const ruleResult = z.object({
  id: z.string(),
  title: z.string(),
  finding: z.string().optional().describe('The title of a finding, which says what the target did.'),
  level,
  spec: z.string().describe('The URL of the requirement.'),
  specLabel: z.string(),
  risk: z.string(),
  fix: z.string(),
  note: z.string().optional(),
  verdict,
  cases: z.array(caseResult),
})

const cause = z.object({
  title: z.string(),
  impact,
  usableBy: z.string(),
  fix: z.string(),
  cases: z.array(z.string()).describe('The IDs of its findings, worst first.'),
})

const levelScore = z.object({ passed: count, applied: count, skipped: count })

const targetResult = z.object({
  name: z.string(),
  issuer: z.string(),
  driver: z.string(),
  browser: z.string().optional(),
  declared: fields.describe('What the config declared that bears on the verdicts.'),
  notes: z.array(z.string()).describe('What calibration and the run found out about the target.'),
  traits: z.array(z.string()).optional().describe('The facts among those that bear on levels and on impact.'),
  unsteady: z
    .boolean()
    .optional()
    .describe('A valid login failed or a case went both ways, so each refusal needed more tries.'),
  error: z.string().optional().describe('Why the target could not be scored, or not to the end.'),
  score: z.object({ must: levelScore, should: levelScore, may: levelScore }).describe('Counts of rules.'),
  causes: z.array(cause).optional().describe('Worst first. Each finding is in exactly one.'),
  rules: z.array(ruleResult),
  plan: z
    .object({
      name: z.string(),
      ready: z.boolean(),
      modules: z.array(
        z.object({
          name: z.string(),
          required: z.boolean(),
          verdict,
          reason: z.string().optional(),
          cases: z.array(z.string()),
          changes: z
            .array(z.string())
            .optional()
            .describe('What to change, where only the official suite asks for it.'),
          forbiddenCalls: z
            .array(z.string())
            .optional()
            .describe('The module fails when its cases have these in laterCalls.'),
        }),
      ),
    })
    .optional()
    .describe("With --plan, the cases by the module names of the OpenID Foundation's suite."),
})

export const resultSchema = z
  .object({
    format: z.literal(RESULT_FORMAT),
    version: z.string().describe('The version of oidc-gauntlet.'),
    node: z.string(),
    startedAt: z.string(),
    ms: z.number(),
    seed: z.number(),
    profile: z.string(),
    config: z.string().optional().describe('The path of the config file, relative to where the run started.'),
    selection: z.object({
      only: z.array(z.string()),
      skip: z.array(z.string()),
      slow: z.boolean(),
      repeat: count,
      confirm: count.optional().describe('The least number of tries behind a refusal. Without it, 1.'),
      shard: z.object({ index: count, count }).optional(),
      plan: z.string().optional(),
      failOn: impact.optional().describe('Findings of this impact or worse fail the run, and no others do.'),
    }),
    baseline: z
      .object({
        file: z.string(),
        problems: z
          .array(z.object({ target: z.string().optional(), id: z.string(), message: z.string() }))
          .describe('Each of these fails the run.'),
      })
      .optional(),
    targets: z.array(targetResult),
  })
  .meta({ title: 'oidc-gauntlet result' })
