import { expect, test } from 'vitest'
import { catalogue } from './catalogue.ts'

test('the path of each rule is its ID', async () => {
  for (const { id } of catalogue) {
    const exported = Object.values(await import(`${import.meta.dirname}/${id}.ts`))
    expect(exported.map((rule) => rule.id)).toEqual([id])
  }
})
