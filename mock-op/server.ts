import { once } from 'node:events'
import { createServer as createHttpServer, type RequestListener, type Server } from 'node:http'
import { createServer as createHttpsServer, type ServerOptions } from 'node:https'
import type { Socket } from 'node:net'
import type { Address } from './http-request.ts'
import { codeOf, messageOf, SetupError } from './setup-error.ts'

export interface ServerSettings {
  address: Address
  tls?: ServerOptions
  /** Told of a connection that brought no usable request. */
  onBadConnection(problem: string): void
}

function createServer(listener: RequestListener, { tls, onBadConnection }: ServerSettings): Server {
  // An RP may keep a connection for long. Closing it under a request would fail a login for no fault of the RP's.
  const options = { keepAliveTimeout: 600_000, maxHeaderSize: 128 * 1024 }
  if (!tls) {
    return createHttpServer(options, listener).on('clientError', (error: Error & { rawPacket?: Buffer }, socket) => {
      if (error.rawPacket?.[0] === 0x16) onBadConnection('TLS on a plain http port')
      socket.destroy()
    })
  }
  const server = createHttpsServer({ ...options, ...tls }, listener)
  const used = new WeakSet<Socket>()
  server.on('request', (request) => used.add(request.socket))
  server.on('tlsClientError', (error) => onBadConnection(`TLS handshake failed (${codeOf(error) ?? error.message})`))
  server.on('secureConnection', (socket) =>
    socket.once('close', () => used.has(socket) || onBadConnection('TLS connection closed without a request')),
  )
  return server
}

/** Listens, and returns the function that stops it. */
export async function listen(listener: RequestListener, settings: ServerSettings): Promise<() => Promise<void>> {
  const { host, port } = settings.address
  const servers: Server[] = []
  const close = async (): Promise<void> => {
    const closed = servers.splice(0).map((server) => {
      const done = new Promise((resolve) => server.close(resolve))
      server.closeAllConnections()
      // A TLS connection that never finished its handshake is not the http server's to close.
      for (const socket of sockets) socket.destroy()
      return done
    })
    await Promise.all(closed)
  }
  const sockets = new Set<Socket>()
  // RPs disagree on which address "localhost" is.
  for (const address of host === 'localhost' ? ['127.0.0.1', '::1'] : [host]) {
    const server = createServer(listener, settings)
    server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))))
    try {
      await once(server.listen(port, address), 'listening')
      servers.push(server)
    } catch (error) {
      const inUse = codeOf(error) === 'EADDRINUSE'
      if (!inUse && servers.length > 0) continue
      await close()
      throw new SetupError(
        inUse
          ? `Port ${port} on ${host} is in use, so the mock OP cannot start. Stop what uses it, or change the port in "${settings.tls?.requestCert ? 'mtlsPort' : 'issuer'}".`
          : `The mock OP cannot listen on ${host}:${port} (${messageOf(error)}). Check "issuer" and "listen".`,
      )
    }
  }
  return close
}
