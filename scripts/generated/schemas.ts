import { z } from 'zod'
import { membersOf } from '../../base/members.ts'
import { codeOnly } from '../../harness/config/code-only.ts'

export type JsonSchema = z.core.JSONSchema.JSONSchema

const CODE = 'codeOnly'

const isCode = (value: unknown): boolean => membersOf(value)[CODE] === true

/** A JSON Schema for editors and other programs. What only a .ts config can hold is left out. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const marked = z.toJSONSchema(schema, {
    io: 'input',
    target: 'draft-7',
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }) {
      if (codeOnly.has(zodSchema)) jsonSchema[CODE] = true
      // Strict validators refuse a format that JSON Schema does not define.
      if (jsonSchema.format === 'base64') delete jsonSchema.format
    },
  })
  return JSON.parse(JSON.stringify(marked), (_key, value) =>
    Array.isArray(value) ? value.filter((item) => item !== undefined) : isCode(value) ? undefined : value,
  )
}
