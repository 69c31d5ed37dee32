import type { DataFile, Path } from '../files/data-file.ts'
import { type Problem, pathText, problemsError } from '../files/schema-problems.ts'
import { HANDED_VARIABLES } from '../process/hand-over.ts'
import { expandVariables } from './variables.ts'

const TEXT =
  /^(name|client\.(client_id|client_secret|default_acr_values\.\d+)|signedIn\.text|outcome\.(approved|refused)|request\.headers\..*|start\.env\..*|trustedAudiences\.\d+|skip\.\d+\.reason|user\.\w+|login\.then\.\d+\.value)$/
const NUMBER = /^(workers|mtlsPort|clockTolerance|signedIn\.status|timeouts\.\w+|client\.default_max_age)$/
const MAX_DEPTH = 32

/** Fills in `${VAR}`, and gives scalars the type that their key needs, however they were quoted. */
export function normalise(file: DataFile): unknown {
  const problems: Problem[] = []

  function scalar(value: unknown, path: Path, key: string): unknown {
    if ((typeof value === 'number' || typeof value === 'boolean') && TEXT.test(key))
      return file.spellingOf(path) ?? String(value)
    // The shell expands a command's variables, and so keeps their values from being read as more commands.
    if (typeof value !== 'string' || key === 'start.command') return value
    const expandsAtStart = key.startsWith('start.env.')
    const expanded = expandVariables(value, process.env, (name) => {
      if (expandsAtStart && HANDED_VARIABLES.includes(name)) return ''
      problems.push({ path, message: `"${pathText(path)}" needs the environment variable ${name}, which is not set.` })
      return ''
    })
    if (expandsAtStart) return value
    return NUMBER.test(key) && /^\s*\d+(\.\d+)?\s*$/.test(expanded) ? Number(expanded) : expanded
  }

  function visit(value: unknown, path: Path): unknown {
    const key = path.join('.').replace(/^targets\.\d+\./, '')
    if (key === 'rules') return value
    if (path.length > MAX_DEPTH)
      throw problemsError(file, [{ path, message: `Values are nested more than ${MAX_DEPTH} deep.` }])
    if (Array.isArray(value)) return value.map((item, index) => visit(item, [...path, index]))
    if (typeof value !== 'object' || value === null) return scalar(value, path, key)
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, visit(item, [...path, name])]))
  }

  const value = visit(file.value, [])
  if (problems.length > 0) throw problemsError(file, problems)
  return value
}
