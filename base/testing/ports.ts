import { once } from 'node:events'
import { createServer } from 'node:net'

// Below the ports that the system hands out. One of those may go to another test before the app has bound it.
const FIRST = 12_000
const PER_WORKER = 2500
const WORKERS = 8

const first = FIRST + (Number(process.env.VITEST_POOL_ID ?? 0) % WORKERS) * PER_WORKER
let offset = process.pid * 101

async function isFree(port: number): Promise<boolean> {
  const server = createServer().listen(port, '127.0.0.1')
  return once(server, 'listening').then(
    () => once(server.close(), 'close').then(() => true),
    () => false,
  )
}

/** Ports that no other worker of this test run is given. */
export async function freePorts(count: number): Promise<number[]> {
  const ports: number[] = []
  while (ports.length < count) {
    const port = first + (offset++ % PER_WORKER)
    if (await isFree(port)) ports.push(port)
  }
  return ports
}
