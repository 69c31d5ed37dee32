import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser'
import { isMap, isNode, isScalar, parseDocument } from 'yaml'
import { messageOf, SetupError } from '../../base/setup-error.ts'

export type Path = (string | number)[]

/** A parsed file that can still say where each value stood. */
export interface DataFile {
  value: unknown
  /** `file:line:column` of the key at that path, or of the nearest one that exists. */
  placeOf(path: Path): string
  /** A scalar as it was typed: 007 and 1e3 are other strings than the numbers that they parse to. */
  spellingOf(path: Path): string | undefined
}

/** For a value that was never text. */
export const inMemory = (value: unknown, name: string): DataFile => ({
  value,
  placeOf: () => name,
  spellingOf: () => undefined,
})

function place(name: string, text: string, offset: number): string {
  const lines = text.slice(0, offset).split('\n')
  return `${name}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`
}

function nearestPlace(name: string, text: string, path: Path, offsetOf: (path: Path) => number | undefined): string {
  for (let length = path.length; length > 0; length--) {
    const offset = offsetOf(path.slice(0, length))
    if (offset !== undefined) return place(name, text, offset)
  }
  return name
}

/** Text that was pasted from a page breaks in ways that a parser's own words do not give away. */
function syntaxError(name: string, text: string, offset: number, format: string, problem: string): SetupError {
  const line = text.slice(text.lastIndexOf('\n', offset) + 1).split('\n', 1)[0] ?? ''
  const cause = line.startsWith('```')
    ? 'it is inside a Markdown fence. Delete the ``` lines'
    : line.includes('\u00a0')
      ? 'the line has a no-break space. Type a plain space in its place'
      : problem
  return new SetupError(`${place(name, text, offset)} is not valid ${format}: ${cause}.`)
}

function repeatedKey({ type, children = [] }: Node): Node | undefined {
  const seen = new Set<unknown>()
  const keys = type === 'object' ? children.map((property) => property.children?.[0]) : []
  return keys.find((key) => seen.has(key?.value) || !seen.add(key?.value)) ?? children.map(repeatedKey).find(Boolean)
}

function parseJson(text: string, name: string): DataFile {
  const errors: ParseError[] = []
  const tree = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true })
  if (errors[0]) {
    const problem = printParseErrorCode(errors[0].error)
      .replace(/\B[A-Z]/g, ' $&')
      .toLowerCase()
    throw syntaxError(name, text, errors[0].offset, 'JSON', problem)
  }
  const repeated = tree && repeatedKey(tree)
  if (repeated)
    throw new SetupError(`${place(name, text, repeated.offset)} repeats the key "${repeated.value}". Keep one.`)
  const nodeAt = (path: Path): Node | undefined => tree && findNodeAtLocation(tree, path)
  return {
    // The parser's objects have no prototype.
    value: tree && structuredClone(getNodeValue(tree)),
    placeOf: (path) =>
      nearestPlace(name, text, path, (part) => {
        const node = nodeAt(part)
        return (node?.parent?.type === 'property' ? node.parent : node)?.offset
      }),
    spellingOf(path) {
      const node = nodeAt(path)
      return node && text.slice(node.offset, node.offset + node.length)
    },
  }
}

function parseYaml(text: string, name: string): DataFile {
  const document = parseDocument(text, { merge: true, prettyErrors: false, logLevel: 'silent' })
  const [problem] = [...document.errors, ...document.warnings]
  if (problem) throw syntaxError(name, text, problem.pos[0], 'YAML', problem.message)
  return {
    value: document.toJS(),
    placeOf: (path) =>
      nearestPlace(name, text, path, (part) => {
        const parent = document.getIn(part.slice(0, -1), true)
        const key = isMap(parent) && parent.items.find((pair) => String(pair.key) === String(part.at(-1)))?.key
        const node = key || document.getIn(part, true)
        return isNode(node) ? node.range?.[0] : undefined
      }),
    spellingOf(path) {
      const node = document.getIn(path, true)
      return isScalar(node) ? node.source : undefined
    },
  }
}

export const isJsonFile = (name: string): boolean => /\.jsonc?$/i.test(name)

/** JSON, with comments and trailing commas, or YAML, by the ending of the name. */
export function parseDataFile(text: string, name: string, format = isJsonFile(name) ? 'json' : 'yaml'): DataFile {
  try {
    return format === 'json' ? parseJson(text, name) : parseYaml(text, name)
  } catch (error) {
    if (error instanceof SetupError) throw error
    throw new SetupError(
      `${name} cannot be read: ${error instanceof RangeError ? 'it is nested too deeply' : messageOf(error)}.`,
    )
  }
}
