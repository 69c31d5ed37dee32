import { expect, test } from 'vitest'
import { show } from '../../examples/reference-rp/web/pages.ts'
import { scoreReference } from '../../harness/testing/reference.ts'

const ID = 'account/identity/same-email'

/** `page` gets the session's claims, those of the account's first and last logins, and every user so far. */
async function verdictOf(page, flaws) {
  const routes = (usual, { sessions }) => ({
    '/me'(ctx) {
      const user = sessions.userOf(ctx)
      if (!user) return usual['/me'](ctx)
      const all = [...sessions.users.values()]
      const own = all.filter(({ account }) => account === user.account).map(({ claims }) => claims)
      show(ctx, `<p>Signed in as ${page({ now: user.claims, first: own[0], last: own.at(-1), all })}</p>`)
    },
  })
  return (await scoreReference({ routes, flaws }, { only: [ID], workers: 1 })).verdicts[ID]
}

test.each([
  ['the name that the account was made with', ({ first }) => first.name, 'pass', 'fail'],
  ['the username that the account was made with', ({ first }) => first.preferred_username, 'pass', 'fail'],
  ["the account's name, which each login overwrites", ({ last }) => last.name, 'pass', 'fail'],
  ['only the claims of the login', ({ now }) => `${now.name} ${now.email} ${now.sub}`, 'skip', 'skip'],
  ['initials and a part of the sub', ({ now }) => `${now.email[0]} ${now.sub.slice(0, 6)}`, 'skip', 'skip'],
  ['the login and every other user', ({ all }) => all.map(({ claims }) => claims.name).join(), 'skip', 'skip'],
])('a page that shows %s', async (_name, page, whenApart, whenJoined) => {
  expect([await verdictOf(page, []), await verdictOf(page, ['account-by-email'])]).toEqual([whenApart, whenJoined])
})
