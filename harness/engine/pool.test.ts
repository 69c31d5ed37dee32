import { setImmediate as turn } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { Lulls } from '../drivers/lulls.ts'
import { inPool } from './pool.ts'

/** The most pieces that were open at once. */
async function peakOf(piece, lulls) {
  let [left, open, peak] = [40, 0, 0]
  const work = async () => {
    peak = Math.max(peak, ++open)
    await turn()
    await piece()
    open--
  }
  await inPool(() => (left-- > 0 ? work : undefined), 3, lulls)
  return peak
}

test('pieces that only wait make room for others, up to a limit', async () => {
  const lulls = new Lulls()
  const longWait = async () => {
    for (let turns = 0; turns < 20; turns++) await turn()
  }
  expect(await peakOf(longWait, lulls)).toBe(3)
  expect(await peakOf(() => lulls.during(longWait()), lulls)).toBe(12)
  expect(await peakOf(() => lulls.during(longWait()))).toBe(3)
})

test('after a failure it begins nothing, and throws once the rest is done', async () => {
  const seen = []
  const pieces = [() => Promise.reject(new Error('broken')), () => turn().then(() => seen.push('second')), turn]
  await expect(inPool(() => pieces.shift(), 2)).rejects.toThrow('broken')
  expect([seen, pieces.length]).toEqual([['second'], 1])
})
