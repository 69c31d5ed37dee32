import { z } from 'zod'
import { membersOf } from '../../base/members.ts'
import { SetupError } from '../../base/setup-error.ts'
import type { DataFile, Path } from './data-file.ts'
import { didYouMean } from './nearest.ts'

export interface Problem {
  path: Path
  message: string
}

const MAX_SHOWN = 10

export const pathText = (path: Path): string =>
  path.map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index > 0 ? '.' : ''}${key}`)).join('')

function keysAt(schema: unknown, path: Path): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault) return keysAt(schema.unwrap(), path)
  if (schema instanceof z.ZodUnion) return schema.options.flatMap((option) => keysAt(option, path))
  if (schema instanceof z.ZodArray) return keysAt(schema.element, path.slice(1))
  if (!(schema instanceof z.ZodObject)) return []
  return path.length === 0 ? Object.keys(schema.shape) : keysAt(schema.shape[String(path[0])], path.slice(1))
}

const KINDS: Record<string, string> = {
  string: 'text',
  number: 'a number',
  int: 'a whole number',
  boolean: 'true or false',
  array: 'a list',
  object: 'a mapping of keys to values',
  record: 'a mapping of keys to values',
}

function adviceFor(key: string, schema: z.ZodType, path: Path): string {
  const isOfTheRun = path.length === 2 && path[0] === 'targets' && keysAt(schema, []).includes(key)
  return isOfTheRun ? ' It holds for the whole run, so move it to the top.' : didYouMean(key, keysAt(schema, path))
}

function describe(issue: z.core.$ZodIssue, schema: z.ZodType, parent: Path): Problem[] {
  const path = [...parent, ...issue.path.filter((key) => typeof key !== 'symbol')]
  const name = path.length > 0 ? `"${pathText(path)}"` : 'The file'
  const problem = (message: string): Problem[] => [{ path, message: `${name} ${message}.` }]
  switch (issue.code) {
    case 'invalid_union': {
      // The form that the user was after is the one that got furthest.
      const meant = issue.errors.find((issues) =>
        issues.some((inner) => inner.path.length > 0 || inner.code === 'unrecognized_keys'),
      )
      return (meant ?? issue.errors[0] ?? []).flatMap((inner) => describe(inner, schema, path))
    }
    case 'unrecognized_keys':
      return issue.keys.map((key) => ({
        path: [...path, key],
        message: `"${pathText([...path, key])}" is not a known key.${adviceFor(key, schema, path)}`,
      }))
    case 'invalid_type':
      return problem(
        issue.input === undefined && path.length > 0
          ? 'is missing'
          : `must be ${KINDS[issue.expected] ?? issue.expected}`,
      )
    case 'invalid_value':
      return problem(`must be ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.join(', ')}`)
    case 'too_small':
      return problem(
        issue.origin === 'number'
          ? `must be ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`
          : 'must not be empty',
      )
    case 'too_big':
      return problem(`is over the limit of ${issue.maximum}`)
    default:
      return problem(issue.message)
  }
}

export const problemWhen = (condition: unknown, path: Path, message: string): Problem[] =>
  condition ? [{ path, message }] : []

export function problemsError(file: DataFile, problems: Problem[]): SetupError {
  const lines = [...new Set(problems.map(({ path, message }) => `${file.placeOf(path)}: ${message}`))]
  const more = lines.length > MAX_SHOWN ? [`And ${lines.length - MAX_SHOWN} more.`] : []
  return new SetupError([...lines.slice(0, MAX_SHOWN), ...more].join('\n'))
}

/** The value, or an error that gives the place and the fix of each problem. `at` is where it stands in the file. */
export function validated<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  file: DataFile,
  at: Path = [],
): z.output<Schema> {
  const parsed = schema.safeParse(value, { reportInput: true })
  if (parsed.success) return parsed.data
  const problems = parsed.error.issues.flatMap((issue) => describe(issue, schema, []))
  throw problemsError(
    file,
    problems.map(({ path, message }) => ({ path: [...at, ...path], message })),
  )
}

/** A file from a later release gets one clear message, and not a list of what this one cannot read in it. */
export function checkFormat(file: DataFile, supported: number, kind: string): void {
  const { format } = membersOf(file.value)
  if (format === supported) return
  const isNewer = typeof format === 'number' && format > supported
  const message = isNewer
    ? `This is ${kind} in format ${format}. Upgrade oidc-gauntlet to read it.`
    : format === String(supported)
      ? `"format" must be the number ${supported}, with no quotes.`
      : `This is not ${kind}: it lacks "format": ${supported}.`
  throw problemsError(file, [{ path: ['format'], message }])
}
