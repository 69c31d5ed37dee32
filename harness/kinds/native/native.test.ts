import { describe, expect, test } from 'vitest'
import { outcomeOf } from './outcome.ts'
import { scoreApp, TRUE_SCORE } from './testing/score-app.ts'

test('an app that prints its URL, and exits 1 on a failure with no answer to the callback, gets its true score', async () => {
  const { verdicts, target } = await scoreApp({ flaws: ['exp-unchecked'] }, Object.keys(TRUE_SCORE))
  expect(target.error ?? verdicts).toEqual(TRUE_SCORE)
})

test('a command that gives no URL is explained', async () => {
  const { target } = await scoreApp({}, ['id-token/iss/wrong'], { start: { command: 'echo "unknown flag"; exit 2' } })
  expect(target.error).toMatch(/must print the authorization URL.*exited with code 2, and printed "unknown flag"/s)
})

describe('no refusal is read from an app that', () => {
  const quiet = { output: '', quietMs: 5000, hasRedeemed: true, hasSpokenSince: false }
  test.each([
    ['has the tokens and hangs', quiet, {}, undefined],
    ['has the tokens, stays up and says nothing', quiet, { staysUp: true, text: 'Hello' }, undefined],
    ['may yet redeem its code', { ...quiet, hasRedeemed: false, quietMs: 500 }, {}, undefined],
    ['was killed', { ...quiet, ending: {} }, {}, 'unclear'],
    ['crashed under its shell', { ...quiet, ending: { code: 139 } }, {}, 'unclear'],
    ['exits 0 without its words, as no failure did', { ...quiet, ending: { code: 0 } }, { text: 'Hello' }, 'unclear'],
    ['fails after its words', { ...quiet, output: 'Hello, Ada', ending: { code: 1 } }, { text: 'Hello' }, 'signed-in'],
  ])('%s', (_, progress, habits, expected) => {
    expect(outcomeOf(progress, { quietMs: 1000, ...habits })).toBe(expected)
  })
})
