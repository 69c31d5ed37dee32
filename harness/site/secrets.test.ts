import { expect, test } from 'vitest'
import { Secrets } from './secrets.ts'

const secrets = new Secrets({
  client: { client_id: 'app', client_secret: 'p@ss word+of the app' },
  start: { env: { SESSION_KEY: 'key-of-the-session', PORT: '30000000' } },
})
secrets.addCookie('s%3Aabcdefgh.signature')
secrets.addCookie('true')

test.each([
  ['secret=p@ss word+of the app;', 'secret=[redacted];'],
  ['p%40ss%20word%2Bof%20the%20app', '[redacted]'],
  ['client_secret=p%40ss+word%2Bof+the+app', 'client_secret=[redacted]'],
  [`Basic ${btoa('app:p%40ss+word%2Bof+the+app')}`, 'Basic [redacted]'],
  ['cut short: p@ss word+…', 'cut short: [redacted]…'],
  ['session s:abcdefgh.signature', 'session [redacted]'],
  ['key-of-the-session on 30000000 is true', '[redacted] on 30000000 is true'],
  ["headers: { cookie: 'sid=unseen; a=b', host: 'x' }", "headers: { cookie: 'sid=[redacted]', host: 'x' }"],
  ['-----BEGIN EC PRIVATE KEY-----\nabc\n-----END EC PRIVATE KEY----- done', '[redacted] done'],
  [`{ kty: 'EC', d: '${'A'.repeat(43)}' }`, "{ kty: 'EC', d: '[redacted]' }"],
])('%j is shown as %j', (text, shown) => {
  expect(secrets.redact(text)).toBe(shown)
})
