import { oneLine, plural } from '../../reports/plain-text.ts'
import type { TargetResult, Verdict } from '../../reports/result.ts'
import { countVerdicts } from '../../reports/score.ts'
import type { Progress, Round } from '../engine/run-settings.ts'
import { silentProgress } from '../engine/run-settings.ts'
import { isLive, print, terminal } from './console.ts'

const BAR_WIDTH = 20

const retryingText = ({ round, cases, isUnsteady }: Round): string =>
  `${isUnsteady ? 'the RP is unsteady: ' : ''}trying ${plural(cases, 'case')} again (round ${round})`

/** One line that is drawn again and again. */
function liveProgress(done: (result: TargetResult) => void): Progress {
  let total = 0
  const finished = new Map<string, { verdict: Verdict }>()
  let doing = ''
  const draw = (text: string): void => {
    // Wrapping is off meanwhile, so that a narrow window cuts the line and does not scroll.
    process.stdout.write(`\r\x1b[2K\x1b[?7l${text}\x1b[?7h`)
  }
  const drawBar = (target: string, last = doing): void => {
    const filled = Math.round((BAR_WIDTH * finished.size) / Math.max(total, 1))
    const bar = '█'.repeat(filled) + terminal.colors.dim('░'.repeat(BAR_WIDTH - filled))
    const counts = countVerdicts([...finished.values()]).map(([verdict, count]) => `${terminal.mark(verdict)} ${count}`)
    draw(
      `${oneLine(target)} ${bar} ${finished.size}/${total}  ${counts.join('  ')}  ${terminal.colors.dim(oneLine(last))}`,
    )
  }
  return {
    stage: (target, stage) => draw(`${oneLine(target)} ${terminal.colors.dim(`${stage}…`)}`),
    planned(target, cases) {
      total = cases
      doing = ''
      finished.clear()
      drawBar(target)
    },
    retrying(target, round) {
      doing = retryingText(round)
      drawBar(target)
    },
    finished(target, { id, verdict }) {
      finished.set(id, { verdict })
      drawBar(target, doing || id)
    },
    done(result) {
      draw('')
      done(result)
    },
  }
}

function plainProgress(done: (result: TargetResult) => void): Progress {
  return {
    stage: (target, stage) => print(`[${oneLine(target)}] ${stage}`),
    planned: (target, cases) => print(`[${oneLine(target)}] running ${plural(cases, 'case')}`),
    retrying: (target, round) => print(`[${oneLine(target)}] ${retryingText(round)}`),
    finished: (target, { id, verdict, ms }) =>
      print(`[${oneLine(target)}] ${terminal.paint(verdict, verdict.padEnd(4))} ${oneLine(id)} (${ms} ms)`),
    done(result) {
      print('')
      done(result)
    },
  }
}

/** With `quiet`, a log gets no progress lines. */
export function createProgress({ quiet }: { quiet?: boolean }, done: (result: TargetResult) => void): Progress {
  if (isLive) return liveProgress(done)
  return quiet ? { ...silentProgress, done } : plainProgress(done)
}
