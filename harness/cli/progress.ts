import { oneLine, plural } from '../../reports/plain-text.ts'
import type { TargetResult, Verdict } from '../../reports/result.ts'
import { countVerdicts } from '../../reports/score.ts'
import type { Progress } from '../run-settings.ts'
import { isLive, print, terminal } from './console.ts'

const BAR_WIDTH = 20

/** One line that is drawn again and again. */
function liveProgress(done: (result: TargetResult) => void): Progress {
  let total = 0
  let finished: { verdict: Verdict }[] = []
  const draw = (text: string): void => {
    // Wrapping is off meanwhile, so that a narrow window cuts the line and does not scroll.
    process.stdout.write(`\r\x1b[2K\x1b[?7l${text}\x1b[?7h`)
  }
  const drawBar = (target: string, last = ''): void => {
    const filled = Math.round((BAR_WIDTH * finished.length) / Math.max(total, 1))
    const bar = '█'.repeat(filled) + terminal.colors.dim('░'.repeat(BAR_WIDTH - filled))
    const counts = countVerdicts(finished).map(([verdict, count]) => `${terminal.mark(verdict)} ${count}`)
    draw(
      `${oneLine(target)} ${bar} ${finished.length}/${total}  ${counts.join('  ')}  ${terminal.colors.dim(oneLine(last))}`,
    )
  }
  return {
    stage: (target, stage) => draw(`${oneLine(target)} ${terminal.colors.dim(`${stage}…`)}`),
    planned(target, cases) {
      total = cases
      finished = []
      drawBar(target)
    },
    finished(target, { id, verdict }) {
      finished.push({ verdict })
      drawBar(target, id)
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
    finished: (target, { id, verdict, ms }) =>
      print(`[${oneLine(target)}] ${terminal.paint(verdict, verdict.padEnd(4))} ${oneLine(id)} (${ms} ms)`),
    done(result) {
      print('')
      done(result)
    },
  }
}

export const createProgress = isLive ? liveProgress : plainProgress
