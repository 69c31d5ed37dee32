import type { Context } from 'koa'
import type { PendingLogin } from '../protocol/authorization-request.ts'
import { random } from '../protocol/random.ts'
import type { User } from '../protocol/relying-party.ts'

const MAX_ENTRIES = 2000

function remember<Value>(map: Map<string, Value>, key: string, value: Value): void {
  const [oldest = ''] = map.set(key, value).keys()
  if (map.size > MAX_ENTRIES) map.delete(oldest)
}

/** Logins under way and signed-in users, each behind a cookie. */
export class Sessions {
  readonly users = new Map<string, User>()
  readonly logins = new Map<string, PendingLogin>()

  keepLogin(ctx: Context, pending: PendingLogin): void {
    const id = random()
    remember(this.logins, id, pending)
    ctx.append('Set-Cookie', [`login=${id}`, 'Path=/', 'HttpOnly', ...this.sameSiteFor(pending)].join('; '))
  }

  /** The OP's form_post is a cross-site POST, which a Lax cookie does not come with. */
  sameSiteFor({ request }: PendingLogin): string[] {
    return request.response_mode?.startsWith('form_post') ? ['SameSite=None', 'Secure'] : ['SameSite=Lax']
  }

  takeLogin(ctx: Context, state?: string): PendingLogin | undefined {
    const id = this.loginIdOf(ctx, state)
    const pending = this.logins.get(id)
    this.logins.delete(id)
    return pending
  }

  /** Only the cookie ties a login to the browser that began it. */
  loginIdOf(ctx: Context, _state?: string): string {
    return ctx.cookies.get('login') ?? ''
  }

  start(ctx: Context, user: User): void {
    const id = this.newId(user)
    remember(this.users, id, user)
    const lifetime = this.endsWithBrowser(user) ? '' : '; Max-Age=86400'
    ctx.append('Set-Cookie', `session=${id}; Path=/; HttpOnly; SameSite=Lax${lifetime}`)
  }

  newId(_user: User): string {
    return random()
  }

  endsWithBrowser({ claims }: User): boolean {
    return claims.session_lifetime === 'short'
  }

  end(ctx: Context): void {
    this.users.delete(this.idOf(ctx))
  }

  idOf(ctx: Context): string {
    return ctx.cookies.get('session') ?? ''
  }

  userOf(ctx: Context): User | undefined {
    return this.users.get(this.idOf(ctx))
  }
}
