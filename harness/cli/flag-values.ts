import { InvalidArgumentError } from 'commander'

/** Comma-separated, and the flag may be repeated. */
export function list(value: string, earlier: string[] = []): string[] {
  const items = value
    .split(',')
    .map((item) => item.trim().replace(/\/$/, ''))
    .filter(Boolean)
  if (items.length === 0) throw new InvalidArgumentError('Give at least one.')
  return [...earlier, ...items]
}

export const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value]

export const wholeNumber =
  (min: number, max: number) =>
  (value: string): number => {
    if (/^\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value)
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`)
  }
