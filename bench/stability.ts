import { availableParallelism } from 'node:os'
import { Worker } from 'node:worker_threads'
import { withTemporaryFolder } from '../harness/files/temporary-folder.ts'
import { casesIn } from '../reports/result.ts'
import { APPS } from './apps.ts'
import { wholeRun } from './measure.ts'

/** Only shows that this still runs. */
const isSmoke = process.argv.includes('--smoke')
const RUNS = isSmoke ? 2 : 20
const FLAGS = isSmoke ? ['--only', 'id-token/nbf', '--driver', 'http'] : process.argv.slice(2)

const spinners = Array.from({ length: availableParallelism() }, () => new Worker('for (;;);', { eval: true }))
const seen = new Map<string, Set<string>>()
await withTemporaryFolder(async (out) => {
  for (let run = 1; run <= RUNS; run++) {
    const { ms, result } = wholeRun(APPS.noScript, out, ...FLAGS)
    for (const { testCase } of casesIn(result.targets))
      seen.set(testCase.id, (seen.get(testCase.id) ?? new Set()).add(testCase.verdict))
    console.log(`Run ${run} of ${RUNS}: ${(ms / 1000).toFixed(1)} s`)
  }
}).finally(() => Promise.all(spinners.map((spinner) => spinner.terminate())))

const unstable = [...seen].filter(([, verdicts]) => verdicts.size > 1)
for (const [id, verdicts] of unstable) console.log(`${id}: ${[...verdicts].join(', ')}`)
console.log(`${seen.size - unstable.length} of ${seen.size} cases had the same verdict in all ${RUNS} runs.`)
process.exitCode = unstable.length > 0 ? 1 : 0
