#!/usr/bin/env node
import { CommanderError } from 'commander'
import { codeOf, messageOf, SetupError } from '../../base/setup-error.ts'
import { createProgram } from './program.ts'

async function report(error: unknown): Promise<void> {
  const { printError } = await import('./console.ts')
  if (error instanceof SetupError) return printError(error.message)
  const detail =
    process.env.OIDC_GAUNTLET_DEBUG && error instanceof Error ? error.stack : 'Set OIDC_GAUNTLET_DEBUG=1 to see where.'
  printError(`oidc-gauntlet hit a fault of its own: ${messageOf(error)}\n${detail}`)
}

// A reader that has seen enough, such as head, must not end the run.
process.stdout.on('error', (error) => {
  if (codeOf(error) !== 'EPIPE') throw error
})
// Node's own exit code for a crash is 1, which here would mean that the RP failed.
process.on('uncaughtException', (error) => report(error).finally(() => process.exit(2)))

let exitCode = 2
try {
  await createProgram((code) => {
    exitCode = code
  }).parseAsync()
} catch (error) {
  if (error instanceof CommanderError) exitCode = error.exitCode === 0 ? 0 : 2
  else await report(error)
}
// A config's own code may have left a timer or a socket open.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((flushed) => stream.write('', flushed))))
process.exit(exitCode)
