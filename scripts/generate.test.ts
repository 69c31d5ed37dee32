import { readFileSync } from 'node:fs'
import Ajv from 'ajv'
import { expect, test } from 'vitest'
import { parse } from 'yaml'
import { generatedFiles, pathOf } from './generated/files.ts'

const read = (name) => readFileSync(pathOf(name), 'utf8')

test.each(Object.entries(generatedFiles()))('%s is up to date: if not, `npm run docs`', (name, content) => {
  expect(read(name)).toBe(content)
})

test.each([
  ['config', 'examples/openid-client/gauntlet.config.yaml', { login: { uri: 'a' } }],
  ['result', 'harness/fixtures/format-1/result.json', { format: 2 }],
  ['baseline', 'harness/fixtures/format-1/baseline.yaml', { known: [{ id: 'no reason' }] }],
])('the %s schema takes %s, and refuses a mistake in it', (name, file, mistake) => {
  const isValid = new Ajv().compile(JSON.parse(read(`schemas/${name}.schema.json`)))
  expect([isValid(parse(read(file))), isValid({ ...parse(read(file)), ...mistake })]).toEqual([true, false])
})
