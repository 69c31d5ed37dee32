import type { Json } from '../../settings.ts'
import { membersOf } from '../jwt.ts'
import type { VerifierSettings } from '../settings.ts'

export interface ClaimQuery {
  id?: string
  path: string[]
}

export interface CredentialQuery {
  id: string
  format: 'dc+sd-jwt' | 'mso_mdoc'
  meta: { vct_values?: string[]; doctype_value?: string }
  claims: ClaimQuery[]
  claim_sets?: string[][]
}

/** What is left of a presentation once it is verified. The claims of an mdoc are under their namespace. */
export interface Credential {
  type: unknown
  claims: Json
}

export const MDL_NAMESPACE = 'org.iso.18013.5.1'

const pid: CredentialQuery = {
  id: 'pid',
  format: 'dc+sd-jwt',
  meta: { vct_values: ['urn:eudi:pid:1'] },
  claims: [{ path: ['given_name'] }, { path: ['family_name'] }, { path: ['address', 'locality'] }],
}

const pidWithChoice: CredentialQuery = {
  ...pid,
  claims: [
    { id: 'given', path: ['given_name'] },
    { id: 'family', path: ['family_name'] },
    { id: 'town', path: ['address', 'locality'] },
    { id: 'born', path: ['birthdate'] },
  ],
  claim_sets: [
    ['given', 'family', 'town'],
    ['given', 'family', 'born'],
  ],
}

const membership: CredentialQuery = {
  id: 'membership',
  format: 'dc+sd-jwt',
  meta: { vct_values: ['https://credentials.example.com/membership'] },
  claims: [{ path: ['member_number'] }],
}

const mdl: CredentialQuery = {
  id: 'mdl',
  format: 'mso_mdoc',
  meta: { doctype_value: 'org.iso.18013.5.1.mDL' },
  claims: ['given_name', 'family_name', 'document_number'].map((name) => ({ path: [MDL_NAMESPACE, name] })),
}

const QUERIES = { pid: [pid], 'claim-sets': [pidWithChoice], 'two-credentials': [pid, membership], mdl: [mdl] }

/** What is asked for in DCQL, and whether an answer fits. A wallet need not have kept to the query. */
export class Queries {
  /** Each is required. There is none when an ID token is asked for. */
  readonly credentials: CredentialQuery[]

  constructor({ query = 'pid' }: VerifierSettings) {
    this.credentials = query === 'id-token' ? [] : QUERIES[query]
  }

  hasType({ type }: Credential, { meta }: CredentialQuery): boolean {
    return (meta.vct_values ?? [meta.doctype_value]).some((allowed) => allowed === type)
  }

  hasClaims(credential: Credential, query: CredentialQuery): boolean {
    return this.optionsOf(query).some((option) => option.every((claim) => this.hasClaim(credential, claim)))
  }

  /** The sets of claims of which any one will do. */
  optionsOf({ claims, claim_sets }: CredentialQuery): ClaimQuery[][] {
    return claim_sets?.map((ids) => claims.filter(({ id = '' }) => ids.includes(id))) ?? [claims]
  }

  hasClaim({ claims }: Credential, { path }: ClaimQuery): boolean {
    return path.reduce<unknown>((value, name) => membersOf(value)[name], claims) !== undefined
  }
}
