import { type Markup, markup } from './markup.ts'
import { isFailure, isReady, PROBLEM_TITLES, problemsOf, type RunProblem } from './outcome.ts'
import { oneLine } from './plain-text.ts'
import { caseFacts, describeExcuse, describeVerdict, type Fact, readiness, runFacts, targetFacts } from './record.ts'
import { casesIn, type Placed, type Result, type TargetResult, type Verdict } from './result.ts'

type Element = 'failure' | 'error' | 'skipped'

interface Test {
  classname: string
  name: string
  ms: number
  /** Absent for a pass. */
  element?: Element
  type: string
  message: string
  details: Fact[]
}

// For what does not fail the run. JUnit has no warning, and a skip neither fails the job nor counts as a pass.
const ELEMENTS: Record<Verdict, Element | undefined> = {
  pass: undefined,
  fail: 'skipped',
  inconclusive: 'error',
  warn: 'skipped',
  note: 'skipped',
  skip: 'skipped',
}

function caseTest(placed: Placed, result: Result): Test {
  const { target, rule, testCase } = placed
  const excuse = describeExcuse(testCase)
  const isRoutine = testCase.verdict === 'skip' || (testCase.verdict === 'pass' && !testCase.flaky)
  return {
    classname: `${target.name}.${rule.id}`,
    name: testCase.id,
    ms: testCase.ms,
    element: excuse !== undefined ? 'skipped' : isFailure(testCase, result) ? 'failure' : ELEMENTS[testCase.verdict],
    type: testCase.verdict,
    message: `${describeVerdict(testCase)}: ${excuse ?? testCase.reason}`,
    details: isRoutine ? [] : caseFacts(placed),
  }
}

// The modules repeat the cases, so the plan is one test and never a second failure.
function planTests(target: TargetResult): Test[] {
  if (!target.plan) return []
  const { name, modules } = target.plan
  return [
    {
      classname: `${target.name}.plan`,
      name,
      ms: 0,
      element: isReady(target) ? undefined : 'skipped',
      type: 'plan',
      message: readiness(target),
      details: modules.map(({ name, verdict, reason }) => [name, reason ? `${verdict}, ${reason}` : verdict]),
    },
  ]
}

const problemTest = ({ kind, subject, message }: RunProblem): Test => ({
  classname: `oidc-gauntlet.${kind}`,
  name: subject,
  ms: 0,
  element: kind === 'baseline' ? 'failure' : 'error',
  type: kind,
  message,
  details: [[PROBLEM_TITLES[kind], message]],
})

const time = (ms: number): string => (Math.max(ms, 0) / 1000).toFixed(3)

function totals(tests: Test[]): Markup {
  const count = (wanted: Element): number => tests.filter(({ element }) => element === wanted).length
  return markup`tests="${tests.length}" failures="${count('failure')}" errors="${count('error')}" skipped="${count('skipped')}"`
}

function testcase({ classname, name, ms, element, type, message, details }: Test): Markup {
  const lines = details.map(([label, value]) => markup`${label}: ${value}\n`)
  const body =
    element === 'failure' || element === 'error'
      ? markup`<${element} type="${type}" message="${oneLine(message)}">${lines}</${element}>`
      : [
          element && markup`<skipped message="${oneLine(message)}"/>`,
          lines.length > 0 && markup`<system-out>${lines}</system-out>`,
        ]
  return markup`    <testcase classname="${classname}" name="${name}" time="${time(ms)}">${body}</testcase>\n`
}

function testsuite(name: string, tests: Test[], facts: Fact[], { startedAt }: Result): Markup {
  const ms = tests.reduce((sum, test) => sum + test.ms, 0)
  const properties = facts.map(([label, value]) => markup`      <property name="${label}" value="${value}"/>\n`)
  // The JUnit schema wants a timestamp with neither a fraction nor a zone.
  const timestamp = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d/.exec(startedAt)?.[0]
  return markup`  <testsuite name="${name}" ${totals(tests)} time="${time(ms)}"${timestamp && markup` timestamp="${timestamp}"`}>
    <properties>\n${properties}    </properties>\n${tests.map(testcase)}  </testsuite>\n`
}

export function renderJunit(result: Result): string {
  const suites = result.targets.map((target) => ({
    name: target.name,
    tests: [...casesIn([target]).map((placed) => caseTest(placed, result)), ...planTests(target)],
    facts: targetFacts(target),
  }))
  const problems = problemsOf(result).map(problemTest)
  if (problems.length > 0) suites.unshift({ name: 'oidc-gauntlet', tests: problems, facts: [] })
  return markup`<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="oidc-gauntlet" ${totals(suites.flatMap(({ tests }) => tests))} time="${time(result.ms)}">
${suites.map(({ name, tests, facts }) => testsuite(name, tests, [...runFacts(result), ...facts], result))}</testsuites>
`.source
}
