import { z } from 'zod'
import type { Choice, Format, WantedClaim } from './messages.ts'

const some = <Item extends z.ZodType>(item: Item): z.ZodArray<Item> => z.array(item).min(1)

const claimQuery = z.object({
  id: z.string().optional(),
  path: some(z.union([z.string(), z.number().int().min(0).max(100), z.null()])),
  values: z.array(z.unknown()).optional(),
})

const credentialQuery = z.object({
  id: z.string(),
  format: z.string(),
  multiple: z.boolean().default(false),
  meta: z.object({ vct_values: z.array(z.string()).optional(), doctype_value: z.string().optional() }).optional(),
  require_cryptographic_holder_binding: z.boolean().default(true),
  claims: z.array(claimQuery).optional(),
  claim_sets: some(z.array(z.string())).optional(),
})

/** As much of DCQL as the wallet needs, since it makes its credentials to fit and never has to match one. */
const querySchema = z.object({
  credentials: some(credentialQuery),
  credential_sets: some(z.object({ options: some(some(z.string())), required: z.boolean().default(true) })).optional(),
})

type Query = z.output<typeof querySchema>
type CredentialQuery = z.output<typeof credentialQuery>

const ANY_TYPE: Record<Format, string> = { 'dc+sd-jwt': 'urn:eudi:pid:1', mso_mdoc: 'org.iso.18013.5.1.mDL' }

const isFormat = (format?: string): format is Format => format !== undefined && Object.hasOwn(ANY_TYPE, format)

function choiceFor(query: CredentialQuery, format: Format, isRequired: boolean): Choice {
  const { id, meta, claims = [], claim_sets: sets } = query
  const named = (ids: string[]): WantedClaim[] => claims.filter((claim) => claim.id && ids.includes(claim.id))
  const [first = claims, ...otherClaims] = sets?.map(named) ?? []
  const type = format === 'mso_mdoc' ? meta?.doctype_value : meta?.vct_values?.[0]
  return {
    id,
    format,
    type: type ?? ANY_TYPE[format],
    claims: first,
    otherClaims,
    isTyped: type !== undefined,
    needsBinding: query.require_cryptographic_holder_binding,
    allowsMultiple: query.multiple,
    isRequired,
  }
}

function choose({ credentials, credential_sets }: Query): Choice[] {
  const sets = credential_sets ?? [{ options: [credentials.map(({ id }) => id)], required: true }]
  const isHeld = (id: string): boolean => isFormat(credentials.find((query) => query.id === id)?.format)
  const held = (options: string[][]): string[] | undefined => options.find((ids) => ids.every(isHeld))
  const required = sets.filter((set) => set.required)
  const picked =
    required.length > 0 ? required.map(({ options }) => held(options)) : [held(sets.flatMap((set) => set.options))]
  if (picked.includes(undefined)) {
    const formats = [...new Set(credentials.map(({ format }) => format))].join(', ')
    throw new Error(`its query cannot be met with dc+sd-jwt and mso_mdoc. It asks for ${formats}.`)
  }
  const ids = picked.flat()
  const isMetWithout = (id: string): boolean =>
    required.every(({ options }) => options.some((option) => option.every((it) => it !== id && ids.includes(it))))
  return credentials.flatMap((query) =>
    ids.includes(query.id) && isFormat(query.format) ? choiceFor(query, query.format, !isMetWithout(query.id)) : [],
  )
}

function problemsOf({ credentials }: Query): string[] {
  return credentials.flatMap(({ id, format, meta, claims, claim_sets: sets }, index) => {
    const known = claims?.map((claim) => claim.id) ?? []
    const problems: [unknown, string][] = [
      [!/^[\w-]+$/.test(id), 'has an id with more than letters, digits, _ and -'],
      [credentials.findIndex((other) => other.id === id) < index, 'has the id of another'],
      [!meta, 'has no meta'],
      [claims?.length === 0, 'has an empty list of claims'],
      [sets && known.includes(undefined), 'has claim_sets, and a claim with no id'],
      [sets?.flat().some((it) => !known.includes(it)), 'has claim_sets that name an unknown claim'],
      [format === 'mso_mdoc' && claims?.some(({ path }) => path.length !== 2), 'has a path that is not two names'],
    ]
    return problems.flatMap(([holds, problem]) => (holds ? `The credential query "${id}" ${problem}.` : []))
  })
}

/** Picks the first option of each required set. Throws when there is no answer, in words that follow a colon. */
export function answerTo(dcql: unknown): { choices: Choice[]; queryProblems: string[] } {
  const { data: query, error } = querySchema.safeParse(dcql)
  if (query) return { choices: choose(query), queryProblems: problemsOf(query) }
  const [issue] = error.issues
  throw new Error(`its dcql_query is not valid at "${issue?.path.join('.')}" (${issue?.message}).`)
}
