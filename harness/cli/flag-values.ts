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

export function shard(value: string): { index: number; count: number } {
  const [index = 0, count = 0] = /^(\d{1,4})\/(\d{1,4})$/.exec(value)?.slice(1).map(Number) ?? []
  if (index >= 1 && index <= count) return { index, count }
  throw new InvalidArgumentError('Give I/N, with I from 1 to N, such as 2/3.')
}
