import { describe, expect, it } from 'vitest'
import { REPORT_FILES } from './files.ts'
import { forAnyResult, UNPRINTABLE } from './testing/arbitrary.ts'

describe.each(Object.entries(REPORT_FILES))('%s', (name, render) => {
  it('is printable, the same each time, and leaves the result alone', () => {
    forAnyResult((result) => {
      const before = JSON.stringify(result)
      const report = render(result)
      expect(report).not.toMatch(UNPRINTABLE)
      expect(render(result)).toBe(report)
      expect(JSON.stringify(result)).toBe(before)
      // JSON would hide a control character behind an escape.
      if (name.endsWith('.sarif'))
        JSON.parse(report, (key, value) => {
          if (typeof value === 'string') expect(key + value).not.toMatch(UNPRINTABLE)
        })
    }, 30)
  })
})
