import { type CaseResult, isFinding } from '../../reports/result.ts'
import type { Profile } from '../../suites/kit/levels.ts'
import { type Trait, traitsWhere } from '../../suites/kit/traits.ts'

/** Whether checked TLS stands in for the signature of a token from the token endpoint (Core 3.1.3.7 step 6). */
export interface Excuse {
  isLost: boolean
  remark: string
}

/** `checks` are the results of the cases that put bad certificates before the RP. */
export function excuseOf(traits: Trait[], profile: Profile, checks: CaseResult[]): Excuse {
  if (profile === 'fapi2' && traits.includes('jarm'))
    return {
      isLost: true,
      remark: 'With JARM, FAPI 2.0 Message Signing 5.6.2 does not let TLS stand in for this check.',
    }
  const failed = checks.find(({ verdict }) => isFinding(verdict))
  if (failed)
    return { isLost: true, remark: `TLS cannot stand in for this check, since the RP also fails ${failed.id}.` }
  if (traits.includes('redeemsInBrowser'))
    return { isLost: false, remark: 'TLS stands in for this check, and the browser checks TLS.' }
  const open = checks.find(({ verdict }) => verdict !== 'pass')
  if (checks.length > 0 && !open)
    return { isLost: false, remark: "TLS stands in for this check, and the RP was seen to check the OP's certificate." }
  const why = open ? ` ${open.id}: ${open.reason}` : ''
  return {
    isLost: false,
    remark: `Only checked TLS can stand in for this check, and that excuse was not tested.${why}`,
  }
}

/** An expired certificate is of no use to someone on the network, who would need its key. */
export function tlsTraits(checks: CaseResult[]): Trait[] {
  const obtainable = checks.filter(({ id }) => !id.endsWith('/expired'))
  return traitsWhere([
    ['tlsUnchecked', obtainable.some(({ verdict }) => isFinding(verdict))],
    ['tlsChecked', obtainable.length > 0 && obtainable.every(({ verdict }) => verdict === 'pass')],
  ])
}
