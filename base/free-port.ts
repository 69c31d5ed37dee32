import { once } from 'node:events'
import { createServer } from 'node:net'
import { membersOf } from './members.ts'

/** Ports that were free a moment ago, all different. */
export async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'))
  await Promise.all(servers.map((server) => once(server, 'listening')))
  const ports = servers.map((server) => Number(membersOf(server.address()).port))
  await Promise.all(servers.map((server) => once(server.close(), 'close')))
  return ports
}
