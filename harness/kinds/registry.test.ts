import { expect, test } from 'vitest'
import { z } from 'zod'
import { catalogue } from '../../suites/catalogue.ts'
import { kindOf } from '../../suites/kit/rule-kind.ts'
import { commonSchema } from '../config/keys.ts'
import { KINDS } from './registry.ts'

test('every rule is for a registered kind, and every kind has rules', () => {
  expect(new Set(catalogue.map(kindOf))).toEqual(new Set(KINDS.map(({ ruleKind }) => ruleKind)))
})

// The keys beside `targets` are checked before it is known which kind takes them.
test('a key has one schema, whichever kinds take it', () => {
  const schemas = new Map()
  for (const [key, schema] of [commonSchema.shape, ...KINDS.map(({ keys }) => keys)].flatMap(Object.entries)) {
    const plain = schema instanceof z.ZodOptional ? schema.unwrap() : schema
    expect(plain, key).toBe(schemas.get(key) ?? plain)
    schemas.set(key, plain)
  }
})
