import { spawn } from 'node:child_process'

/**
 * Kills the process group when this process dies in a way that runs no exit hook, such as SIGKILL. The watchdog
 * waits on a pipe from us, which closes however we end. Returns the function that calls it off.
 */
export function watchOver(groupId: number): () => void {
  if (process.platform === 'win32') return () => {}
  const watchdog = spawn('/bin/sh', ['-c', 'read -r line || kill -s KILL -- "-$0"', String(groupId)], {
    detached: true,
    stdio: ['pipe', 'ignore', 'ignore'],
  })
  watchdog.on('error', () => {}).unref()
  watchdog.stdin.on('error', () => {})
  return () => watchdog.stdin.end('done\n')
}
