import { once } from 'node:events'
import { createServer as createHttpServer, type RequestListener, type Server } from 'node:http'
import { createServer as createHttpsServer, type ServerOptions } from 'node:https'
import { createServer as createTcpServer, type Socket, type Server as TcpServer } from 'node:net'
import { codeOf, messageOf, SetupError } from '../../base/setup-error.ts'
import type { Address } from './http-request.ts'
import type { StandIn, TlsTrial } from './tls-trial.ts'

export interface ServerSettings {
  address: Address
  tls?: ServerOptions
  trial: TlsTrial
  /** The open connections of all of the OP's ports. */
  sockets: Set<Socket>
  /** Told of a connection that brought no usable request. */
  onBadConnection(problem: string): void
}

const TLS_HANDSHAKE = 0x16

function createServer(listener: RequestListener, { tls, onBadConnection }: ServerSettings): Server {
  // An RP may keep a connection for long. Closing it under a request would fail a login for no fault of the RP's.
  const options = { keepAliveTimeout: 600_000, maxHeaderSize: 128 * 1024 }
  if (!tls) {
    return createHttpServer(options, listener).on('clientError', (error: Error & { rawPacket?: Buffer }, socket) => {
      if (error.rawPacket?.[0] === TLS_HANDSHAKE) onBadConnection('TLS on a plain http port')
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

/** Hands each connection to the usual server, or during a trial to the one with the certificate of the moment. */
function dispatcher(listener: RequestListener, settings: ServerSettings): (socket: Socket) => void {
  const { tls, trial } = settings
  const usual = createServer(listener, settings)
  const standIns = new WeakMap<StandIn, Server>()
  const toStandIn = (socket: Socket, standIn: StandIn): void => {
    const once: RequestListener = (request, response) => {
      standIn.onRequest(request.url ?? '')
      listener(request, response.setHeader('connection', 'close'))
    }
    // A server of its own has its own session tickets, so no RP resumes a session without seeing the certificate.
    const server =
      standIns.get(standIn) ??
      createServer(once, { ...settings, tls: { ...tls, ...standIn.identity }, onBadConnection() {} })
    standIns.set(standIn, server)
    standIn.onConnection?.()
    server.emit('connection', socket)
  }
  return (socket) => {
    const { standIn } = trial
    if (!standIn) usual.emit('connection', socket)
    else if (tls) toStandIn(socket, standIn)
    else {
      socket
        .on('error', () => {})
        .once('data', (first: Buffer) => {
          socket.pause().unshift(first)
          if (first[0] === TLS_HANDSHAKE) return toStandIn(socket, standIn)
          usual.emit('connection', socket)
          socket.resume()
        })
    }
  }
}

/** Listens, and returns the function that stops it. */
export async function listen(listener: RequestListener, settings: ServerSettings): Promise<() => Promise<void>> {
  const {
    sockets,
    address: { host, port },
  } = settings
  const servers: TcpServer[] = []
  const close = async (): Promise<void> => {
    const closed = servers.splice(0).map((server) => new Promise((resolve) => server.close(resolve)))
    for (const socket of sockets) socket.destroy()
    await Promise.all(closed)
  }
  const dispatch = dispatcher(listener, settings)
  // RPs disagree on which address "localhost" is.
  for (const address of host === 'localhost' ? ['127.0.0.1', '::1'] : [host]) {
    const server = createTcpServer({ noDelay: true }, (socket) => {
      sockets.add(socket.once('close', () => sockets.delete(socket)))
      dispatch(socket)
    })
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
