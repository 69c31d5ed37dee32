import { shortened } from '../../reports/plain-text.ts'

export interface StepResult {
  /** A step of Core 3.1.3.7, or 0 for the claims that Core 2 requires. Those of an SD-JWT are only counted. */
  step: number
  title: string
  status: 'pass' | 'fail' | 'warn' | 'not checked' | 'not applicable'
  detail: string
}

export type Outcome = [StepResult['status'], string]

export const show = (value: unknown): string => (value === undefined ? 'absent' : shortened(JSON.stringify(value), 100))
export const lacks = (flag: string): Outcome => ['not checked', `needs ${flag}`]
export const holds = (condition: boolean, detail: string, otherwise: Outcome): Outcome =>
  condition ? ['pass', detail] : otherwise

export function relative(time: number, now: number): string {
  const seconds = Math.abs(time - now)
  const [size, unit] = (
    [
      [86_400, 'days'],
      [3600, 'hours'],
      [60, 'minutes'],
    ] as const
  ).find(([size]) => seconds >= 2 * size) ?? [1, 'seconds']
  return `${Math.round(seconds / size)} ${unit} ${time > now ? 'ahead' : 'ago'}`
}

export const equals = (name: string, value: unknown, wanted: string, status: Outcome[0] = 'fail'): Outcome =>
  holds(value === wanted, `${name} is ${show(value)}`, [status, `${name} is ${show(value)}, not ${show(wanted)}`])
