import { once } from 'node:events'
import { createServer as createHttpServer } from 'node:http'
import { createServer as createHttpsServer, type ServerOptions } from 'node:https'
import Koa from 'koa'
import type { Routes } from './pages.ts'

/** Returns the function that stops it. */
export async function serve(port: number, routes: Routes, tls?: ServerOptions): Promise<() => Promise<void>> {
  const app = new Koa()
  app.silent = true
  app.use((ctx) => routes[ctx.path]?.(ctx))
  const server = (tls ? createHttpsServer(tls, app.callback()) : createHttpServer(app.callback())).listen(
    port,
    '127.0.0.1',
  )
  await once(server, 'listening')
  return async () => {
    const closed = once(server.close(), 'close')
    server.closeAllConnections()
    await closed
  }
}
