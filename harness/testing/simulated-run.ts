import { faker } from '@faker-js/faker/locale/en'
import { CLIENT } from '../../mock-op/testing/plain-login.ts'
import { isFinding } from '../../reports/result.ts'
import { catalogue } from '../../suites/catalogue.ts'
import { casesOf } from '../../suites/entries.ts'
import { accepted, rejected, unknown } from '../../suites/kit/outcome.ts'
import { assumedFacts } from '../../suites/kit/rp/assumed-facts.ts'
import { rpRules } from '../../suites/kit/rp/rules.ts'
import { MUTANTS, rowsOf } from '../../suites/testing/mutants.ts'
import { schedule } from '../engine/scheduler.ts'
import { noEvidence } from '../verdicts/evidence.ts'
import { Scorecard } from '../verdicts/scorecard.ts'
import { Steadiness } from '../verdicts/steadiness.ts'

const LOGIN_MS = 20
const WORKERS = 3

const facts = { ...assumedFacts(CLIENT), responseParams: ['code', 'state', 'iss'], channels: ['back'], actions: [] }
const fit = rpRules.fit(facts)
const ENTRIES = casesOf(catalogue).filter((entry) => !fit.whyNot(entry))
const isRefusal = (id) => ENTRIES.some((entry) => entry.id === id && entry.testCase.expected === 'rejected')

/** For each bug of the reference RP that lets a bad message in, the cases that it accepts. The mutation test proves it. */
export const HOLES = rowsOf({ code: MUTANTS.code })
  .map(({ ids }) => ids.filter(isRefusal))
  .filter((ids) => ids.length > 0)

const random = () => faker.number.float()
const chance = (rate) => random() < rate

/** Each makes a function that says whether a login fails. All but `visibly` then look just like a refusal. */
export const HABITS = {
  'at random': (rate) => () => chance(rate),
  'every nth login': (rate) => {
    let logins = faker.number.int(20)
    return () => ++logins % Math.round(1 / rate) === 0
  },
  'in outages': (rate) => {
    const meanMs = faker.helpers.arrayElement([100, 500, 2000])
    const spell = (isDown) => -Math.log(1 - random()) * meanMs * (isDown ? 1 : 1 / rate - 1)
    let isDown = chance(rate)
    let until = spell(isDown)
    return ({ now }) => {
      while (now >= until) {
        isDown = !isDown
        until += spell(isDown)
      }
      return isDown
    }
  },
  'by a silent throttle': (rate) => {
    let [second, used] = [0, 0]
    return ({ now }) => {
      if (Math.floor(now / 1000) > second) [second, used] = [Math.floor(now / 1000), 0]
      return ++used > ((1 - rate) * 1000) / LOGIN_MS
    }
  },
  'only beside other logins':
    (rate) =>
    ({ underWay }) =>
      underWay > 1 && chance(rate),
  'only after calibration': (rate) => {
    let logins = 0
    return () => ++logins > 8 && chance(rate)
  },
  'half of them visibly': (rate) => () => chance(rate) && (chance(0.5) ? 'visibly' : true),
}

export const seedSimulation = (seed) => faker.seed(seed)

/**
 * The real scheduler and scorecard, on a clock of their own, with a model in the place of the RP. Unless `toTheEnd`,
 * it stops once each case of the hole has been accepted, which no later try can undo.
 */
export async function simulatedRun({ hole, fails, only, confirm, toTheEnd }) {
  const world = { now: 0, underWay: 0 }
  async function login(isTaken) {
    world.underWay++
    await undefined
    world.now += LOGIN_MS
    const failure = fails(world)
    world.underWay--
    if (failure === 'visibly') return unknown('an error page')
    return isTaken && !failure ? accepted('signed in') : rejected('not signed in')
  }
  const evidence = noEvidence()
  const testbed = {
    fit,
    async attempt({ entry: { id, testCase } }) {
      const observation = await login(testCase.expected === 'accepted' || hole.includes(id))
      return { observation, troubled: false, delivered: true, ms: LOGIN_MS, evidence }
    },
    control: async () => ((await login(true)).observed === 'accepted' ? undefined : 'not signed in'),
    crash: () => undefined,
    isRestartable: () => true,
    async recover() {
      world.now += 1000
      return (await testbed.control()) === undefined
    },
  }
  const steadiness = new Steadiness(confirm)
  for (let calibrated = 0; calibrated < 2; calibrated++) {
    if (await testbed.control()) steadiness.noteUnsteady('calibration')
    else steadiness.noteWorked()
  }
  const entries = ENTRIES.filter(({ id }) => !only || only.includes(id))
  const scorecard = new Scorecard({ entries }, { profile: 'core' }, () => '')
  const pace = {
    now: () => world.now,
    async wait(ms) {
      world.now += ms
    },
    shuffled: (items) => faker.helpers.shuffle(items),
    toss: () => chance(0.5),
  }
  const uncaught = new Set(hole.filter((id) => !only || only.includes(id)))
  const allCaught = new AbortController()
  await schedule(scorecard.plan(fit, 1, steadiness), {
    testbed,
    steadiness,
    pace,
    workers: Math.min(WORKERS, entries.length),
    signal: allCaught.signal,
    onTry({ job: { entry } }) {
      if (toTheEnd || !uncaught.has(entry.id) || !isFinding(scorecard.finished(entry)?.verdict)) return
      uncaught.delete(entry.id)
      if (uncaught.size === 0) allCaught.abort('caught')
    },
  }).catch((error) => {
    if (error !== 'caught' && error.name !== 'SetupError') throw error
  })
  const judged = entries.filter(({ id }) => toTheEnd || hole.includes(id))
  return judged.map((entry) => ({ id: entry.id, verdict: scorecard.finished(entry)?.verdict ?? 'inconclusive' }))
}
