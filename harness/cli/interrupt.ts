import { SetupError } from '../../base/setup-error.ts'

/** The first signal asks for an orderly stop. A later one forces it, and the exit hooks still kill what we started. */
export function interruption(): AbortSignal {
  const controller = new AbortController()
  let firstAt = 0
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(name, () => {
      // Under npm, one Ctrl-C arrives twice: from the terminal and from npm.
      if (controller.signal.aborted && Date.now() - firstAt > 1000) process.exit(2)
      firstAt ||= Date.now()
      controller.abort(new SetupError(`Interrupted by ${name}. Everything that was started has been stopped.`))
    })
  }
  return controller.signal
}
