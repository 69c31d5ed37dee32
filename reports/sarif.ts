import { createHash } from 'node:crypto'
import { causeOf, causesIn } from './causes.ts'
import { relativeUrl, webUrl } from './links.ts'
import { link, prose } from './markdown-text.ts'
import { isFailure, PROBLEM_TITLES, problemsOf, type RunProblem } from './outcome.ts'
import { oneLine, printable, shortened } from './plain-text.ts'
import { caseFacts, describeExcuse, type Fact, runFacts, targetFacts } from './record.ts'
import {
  casesIn,
  isFinding,
  type Level,
  NO_CERTIFICATION,
  type Placed,
  type Result,
  type RuleResult,
  type TargetResult,
} from './result.ts'

type SarifLevel = 'error' | 'warning' | 'note'

interface Descriptor {
  id: string
  [property: string]: unknown
}

interface Alert {
  rule: Descriptor
  level: SarifLevel
  subject: string
  text: string
  excuse?: string
  properties?: object
}

const BY_LEVEL: Record<Level, SarifLevel> = { must: 'error', should: 'warning', may: 'note' }

// An inconclusive case keeps its rule and fingerprint, or an open alert would close as fixed.
const BY_VERDICT = { pass: 'note', fail: 'warning', warn: 'warning', note: 'note', inconclusive: 'warning' } as const

const PROBLEM_HELP: Record<RunProblem['kind'], string> = {
  'target-error': 'The target could not be scored to the end. Remove the cause and run again.',
  baseline: 'The baseline does not match the results. Correct or remove the entry.',
  'nothing-tested': 'No selected case applied. Check the selection and the config.',
}

/** In a SARIF message, brackets make a link and braces a placeholder. */
const literal = (text: string): string =>
  oneLine(text)
    .replace(/[\\[\]]/g, '\\$&')
    .replace(/[{}]/g, '$&$&')

// GitHub takes at most 1,024 characters in a description.
const description = (text: string): object => ({ text: shortened(literal(text), 1000).replace(/\p{Cs}/gu, '') || '-' })

const asProperties = (facts: Fact[]): object =>
  Object.fromEntries(facts.map(([label, value]) => [label, printable(value)]))

function describeRule({ id, title, finding, level, spec, specLabel, risk, fix, note }: RuleResult): Descriptor {
  const remedy = note ? `${fix} ${note}` : fix
  return {
    id: oneLine(id),
    shortDescription: description(finding ?? title),
    fullDescription: description(risk),
    helpUri: webUrl(spec),
    help: {
      text: [`Risk: ${risk}`, `Fix: ${remedy}`, `Spec: ${specLabel}, ${spec}`].map(literal).join('\n'),
      markdown: `**Risk:** ${prose(risk)}\n\n**Fix:** ${prose(remedy)}\n\n**Spec:** ${link(specLabel, spec)}`,
    },
    defaultConfiguration: { level: BY_LEVEL[level] },
    properties: { tags: ['security', 'openid-connect', level] },
  }
}

function caseAlerts(placed: Placed, result: Result): Alert[] {
  const { target, rule, testCase } = placed
  const { id, verdict, impact, expected, observed, flaky } = testCase
  if (verdict === 'skip' || (verdict === 'pass' && !flaky)) return []
  const cause = causeOf(placed)
  const excuse = describeExcuse(testCase)
  const lead = cause ? [`${cause.title} (${impact ?? cause.impact} impact).`] : []
  const lines = caseFacts(placed).flatMap(([label, value]) => (label === 'Cause' ? [] : `${label}: ${value}`))
  // GitHub does not read suppressions, so a known failure must not be an error by its level either.
  const level =
    excuse !== undefined && verdict !== 'inconclusive'
      ? 'note'
      : isFailure(testCase, result)
        ? 'error'
        : BY_VERDICT[verdict]
  return [
    {
      rule: describeRule(rule),
      level,
      subject: `${target.name} ${id}`,
      text: [...lead, `${target.name}, ${id}: ${verdict}.`, ...lines].map(literal).join('\n'),
      excuse,
      properties: {
        target: printable(target.name),
        case: printable(id),
        verdict,
        impact,
        cause: cause && printable(cause.title),
        expected,
        observed,
        flaky,
      },
    },
  ]
}

/** The findings by their causes, and then the rest. */
const worstFirst = (target: TargetResult): Placed[] => [
  ...causesIn(target).flatMap(({ findings }) => findings),
  ...casesIn([target]).filter(({ testCase }) => !isFinding(testCase.verdict)),
]

const problemAlert = ({ kind, subject, message }: RunProblem): Alert => ({
  rule: {
    id: `oidc-gauntlet/${kind}`,
    shortDescription: description(PROBLEM_TITLES[kind]),
    fullDescription: description(PROBLEM_HELP[kind]),
    help: description(PROBLEM_HELP[kind]),
    defaultConfiguration: { level: 'error' },
  },
  level: 'error',
  subject,
  text: literal(`${PROBLEM_TITLES[kind]}, ${subject}: ${message}`),
})

function toResult({ rule, level, subject, text, excuse, properties }: Alert, uri: string): object {
  const hash = createHash('sha256').update(`${rule.id}\n${subject}`).digest('hex').slice(0, 32)
  return {
    ruleId: rule.id,
    level,
    message: { text },
    locations: [
      {
        physicalLocation: { artifactLocation: { uri }, region: { startLine: 1 } },
        logicalLocations: [{ fullyQualifiedName: oneLine(subject) }],
      },
    ],
    // GitHub matches alerts by this key alone, and every result is on the same line.
    partialFingerprints: { primaryLocationLineHash: `${hash}:1` },
    suppressions: excuse === undefined ? [] : [{ kind: 'external', justification: oneLine(excuse) }],
    properties,
  }
}

export function renderSarif(result: Result): string {
  const problems = problemsOf(result)
  const stoppers = problems.filter(({ kind }) => kind !== 'baseline').map(problemAlert)
  const alerts = [
    ...problems.map(problemAlert),
    ...result.targets.flatMap(worstFirst).flatMap((placed) => caseAlerts(placed, result)),
  ]
  const rules = [
    ...result.targets.flatMap((target) => target.rules.map(describeRule)),
    ...alerts.map(({ rule }) => rule),
  ]
  const uri = relativeUrl(result.config ?? '') ?? 'result.json'
  const run = {
    tool: {
      driver: {
        name: 'oidc-gauntlet',
        version: oneLine(result.version),
        fullDescription: description(NO_CERTIFICATION),
        rules: [...new Map(rules.map((rule) => [rule.id, rule])).values()],
      },
    },
    invocations: [
      {
        executionSuccessful: stoppers.length === 0,
        toolExecutionNotifications: stoppers.map(({ level, text }) => ({ level, message: { text } })),
      },
    ],
    results: alerts.map((alert) => toResult(alert, uri)),
    properties: {
      ...asProperties(runFacts(result)),
      targets: result.targets.map((target) => ({
        ...asProperties([['Name', target.name], ...targetFacts(target)]),
        Score: target.score,
      })),
    },
  }
  const log = { $schema: 'https://json.schemastore.org/sarif-2.1.0.json', version: '2.1.0', runs: [run] }
  return `${JSON.stringify(log, null, 2)}\n`
}
