import { expect, test } from 'vitest'
import { wasDelivered } from './delivery.ts'
import { judge } from './verdict.ts'

const proven = {
  expected: 'rejected',
  level: 'must',
  observed: 'rejected',
  detail: 'seen',
  calibrated: true,
  delivered: true,
  control: { passed: true },
  confirmation: { passed: true },
}

test.each([
  [{}, 'pass'],
  [{ calibrated: false }, 'inconclusive'],
  [{ delivered: false }, 'inconclusive'],
  [{ control: { passed: false } }, 'inconclusive'],
  [{ control: undefined }, 'inconclusive'],
  [{ confirmation: { passed: false } }, 'inconclusive'],
  [{ expected: 'accepted', confirmation: { passed: false } }, 'inconclusive'],
  [{ twin: { passed: true } }, 'pass'],
  [{ twin: { passed: false, detail: 'refused' } }, 'inconclusive'],
  [{ twin: { passed: false, detail: 'refused', rulesOut: true } }, 'skip'],
  [{ observed: 'accepted', twin: { passed: false, detail: 'refused', rulesOut: true } }, 'fail'],
  [{ observed: 'none' }, 'inconclusive'],
  [{ observed: 'accepted', control: undefined }, 'fail'],
  [{ observed: 'accepted', level: 'should' }, 'warn'],
  [{ observed: 'accepted', level: 'may' }, 'note'],
  [{ observed: 'accepted', delivered: false }, 'inconclusive'],
  [{ expected: 'accepted', observed: 'accepted', control: undefined }, 'pass'],
  [{ expected: 'accepted' }, 'fail'],
  [{ expected: 'accepted', control: { passed: false } }, 'inconclusive'],
])('a proven refusal, changed by %j, is a %s', (change, verdict) => {
  expect(judge({ ...proven, ...change }).verdict).toBe(verdict)
})

test('a refusal without its proofs is not recorded as one', () => {
  expect(judge({ ...proven, delivered: false }).observed).toBe('none')
})

const hook = (message) => message
const event = (name, message = {}, rest = {}) => ({
  at: 1,
  completed: true,
  sent: [{ name, channel: 'back', hooked: true, changed: true, ...message }],
  ...rest,
})
const delivered = (fault, events, { asExpected = true, reached = true } = {}) =>
  wasDelivered(fault, { isDefect: true, asExpected }, { events, reachedRpAfter: () => reached })

test('a defect is delivered only when it was made, sent in full, and carried to the RP', () => {
  const fault = { idToken: hook }
  expect(delivered(fault, [event('idToken')])).toBe(true)
  expect(delivered(fault, [event('tokenResponse')])).toBe(false)
  expect(delivered(fault, [event('idToken', { changed: false })])).toBe(false)
  expect(delivered(fault, [event('idToken', {}, { completed: false })])).toBe(false)
  expect(delivered(fault, [event('idToken', { channel: 'front' })], { reached: false })).toBe(false)
})

test('a pass needs the changed discovery document too, and a finding does not', () => {
  const fault = { idToken: hook, discovery: hook }
  expect(delivered(fault, [event('idToken')])).toBe(false)
  expect(delivered(fault, [event('idToken'), event('discovery')])).toBe(true)
  expect(delivered(fault, [event('idToken')], { asExpected: false })).toBe(true)
})
