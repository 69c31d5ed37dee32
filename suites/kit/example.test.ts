import { isDeepStrictEqual } from 'node:util'
import { expect, test } from 'vitest'
import { STATE } from '../../base/testing/paths.ts'
import { StateFolder } from '../../mock-op/state/state-folder.ts'
import { KeyRing } from '../../mock-op/tokens/keys.ts'
import { catalogue } from '../catalogue.ts'
import { casesOf } from '../entries.ts'
import { exampleOf } from './example.ts'

test('the example of each refusal shows what is wrong', async () => {
  const keys = new KeyRing(new StateFolder(STATE))
  const unchanged = []
  for (const entry of casesOf(catalogue).filter(({ testCase }) => testCase.expected === 'rejected')) {
    const example = await exampleOf(entry, keys)
    if (example && isDeepStrictEqual(example.valid, example.sent)) unchanged.push(entry.id)
  }
  // These two send a valid response, to the wrong browser.
  expect(unchanged).toEqual(['callback/binding/other-browser', 'callback/binding/other-browser-mid-login'])
})
