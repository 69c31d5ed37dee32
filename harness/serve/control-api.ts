import { createHash, timingSafeEqual } from 'node:crypto'
import type { Context, Middleware } from 'koa'
import { z } from 'zod'
import { messageOf, SetupError } from '../../base/setup-error.ts'
import { readBody } from '../../mock-op/http/request-body.ts'
import { opUrl } from '../../mock-op/provider/urls.ts'
import { isLoopback } from '../config/target.ts'
import { parseDataFile } from '../files/data-file.ts'
import { validated } from '../files/schema-problems.ts'
import { exchangeOf, messagesOf } from '../verdicts/evidence.ts'
import type { StandaloneOp } from './standalone-op.ts'

export const API_PATH = '/gauntlet/api'

const newLogin = z.strictObject({
  case: z.string().optional(),
  claims: z.record(z.string(), z.unknown()).optional(),
  next: z.boolean().optional(),
})

type Answer = [status: number, body?: unknown]

const refusal = (status: number, error: string): Answer => [status, { error }]
const digest = (text: string): Buffer => createHash('sha256').update(text).digest()

/** A web page in the user's own browser can reach loopback, also by pointing its own host name there. */
function guard(ctx: Context, issuer: string, token?: string): Answer | undefined {
  if (token !== undefined && !timingSafeEqual(digest(ctx.get('authorization')), digest(`Bearer ${token}`))) {
    return refusal(401, 'Send the header "Authorization: Bearer TOKEN".')
  }
  const host = ctx.get('host')
  const hostname = URL.parse(`http://${host}`)?.hostname ?? ''
  if (token === undefined && !isLoopback(hostname) && hostname !== new URL(issuer).hostname)
    return refusal(403, 'The Host header is not this server.')
  const origin = ctx.get('origin')
  return origin && origin !== `${ctx.protocol}://${host}`
    ? refusal(403, 'Requests from another Origin are refused.')
    : undefined
}

async function route(ctx: Context, path: string, op: StandaloneOp): Promise<Answer> {
  const { logins } = op
  if (path === '/cases' && ctx.method === 'GET') {
    return [200, logins.cases.map(({ id, testCase: { expected, description } }) => ({ id, expected, description }))]
  }
  if (path === '/logins' && ctx.method === 'POST') {
    const body = parseDataFile((await readBody(ctx.req)) || '{}', 'body', 'json')
    const { id, persona, bindUrl } = op.login(validated(newLogin, body.value, body))
    return [201, { id, persona, bindUrl }]
  }
  const login = logins.get(/^\/logins\/([\w-]+)$/.exec(path)?.[1] ?? '')
  if (login && ctx.method === 'GET') {
    const events = login.log.since()
    const { id, persona } = login
    return [
      200,
      {
        id,
        persona,
        delivered: logins.delivered(id),
        messages: messagesOf(events),
        exchange: exchangeOf(events, [], events[0]?.at ?? 0),
      },
    ]
  }
  if (login && ctx.method === 'DELETE') {
    logins.close(login.id)
    return [204]
  }
  return refusal(
    404,
    'There is no such login or route. The routes are GET /cases, POST /logins, GET /logins/ID and DELETE /logins/ID.',
  )
}

export function controlApi(issuer: string, op: () => StandaloneOp, token?: string): Middleware {
  const base = new URL(opUrl(issuer, API_PATH)).pathname
  return async (ctx, next) => {
    if (!ctx.path.startsWith(`${base}/`)) return next()
    const [status, body] =
      guard(ctx, issuer, token) ??
      (await route(ctx, ctx.path.slice(base.length), op()).catch((error) =>
        refusal(error instanceof SetupError ? 400 : (error.status ?? 500), messageOf(error)),
      ))
    ctx.body = body
    ctx.status = status
  }
}
