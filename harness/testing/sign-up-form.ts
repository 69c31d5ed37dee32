import { escapeHtml, paramsOf, show } from '../../examples/reference-rp/web/pages.ts'

const formFor = (email) => `<h2>Choose a user name for ${escapeHtml(email)}</h2>
<form method="post" action="/sign-up"><input name="username"><select name="plan"><option>Free</option></select>
<input type="checkbox" name="terms" required> I accept the terms <button name="no">Cancel</button><button>Create account</button></form>`

/** Routes that hold a session back until its user has filled in a form. */
export const withSignUpForm =
  ({ takes = (_claims) => true, onError = undefined } = {}) =>
  (usual, { sessions }) => {
    const waiting = new Map()
    return {
      async '/callback'(ctx) {
        await usual['/callback'](ctx)
        if (ctx.status !== 303) return onError && show(ctx, onError, 401)
        const [id, user] = [...sessions.users].at(-1)
        sessions.users.delete(id)
        waiting.set(id, user)
        ctx.redirect('/sign-up')
      },
      async '/sign-up'(ctx) {
        const id = sessions.idOf(ctx)
        const user = waiting.get(id)
        if (!user) return ctx.redirect('/me')
        const { username, plan, terms, no } = await paramsOf(ctx)
        const isFilled = username === user.claims.preferred_username && plan === 'Free' && terms && no === undefined
        if (!isFilled || !takes(user.identity)) return show(ctx, formFor(user.claims.email))
        sessions.users.set(id, user)
        ctx.redirect('/me')
      },
    }
  }
