import type { Fault } from '../../mock-op/messages/messages.ts'
import { onlyFromIssuer } from '../kit/impact/presentations.ts'
import { high, low } from '../kit/impact/rating.ts'
import type { Observation } from '../kit/outcome.ts'
import type { Spec, Twin } from '../kit/rule.ts'
import { sdJwtVc } from '../kit/specs.ts'
import { forger, issuerClaims } from '../kit/verifier/defects.ts'
import { refusable } from '../kit/verifier/needs.ts'
import { defineRule, refuses } from '../kit/verifier/rules.ts'
import { byPolicy, withStatusList } from '../kit/verifier/scenarios.ts'

/** In the middle of a byte, so that a reader with the bits the wrong way round misses it. */
const INDEX = 42

const listed = issuerClaims(({ statusListUri: uri }) => ({ status: { status_list: { idx: INDEX, uri } } }))

const withList = (statusList: Fault['statusList']): Fault => ({ ...listed, statusList })

const twin: Twin = {
  change: 'a status whose list says that it is valid',
  fault: listed,
  advice: 'The verifier must be able to fetch the list from the issuer. Some need an https issuer for that.',
}

const BY_IMPOSTOR = 'under a certificate of another root'

const neverRead = (): Observation => ({ skip: 'Applies when the verifier fetches status lists.' })

const VALIDATION: Spec = {
  label: 'Token Status List 8.3',
  url: 'https://www.ietf.org/archive/id/draft-ietf-oauth-status-list-20.html#section-8.3',
}

export const status = defineRule({
  id: 'sd-jwt/status',
  title: 'Checks the status of a credential',
  finding: 'Does not check the status of a credential',
  level: 'should',
  spec: sdJwtVc('3.4'),
  risk: 'A credential that was revoked, as after a theft, still works.',
  fix: "Fetch the list that the status claim names, verify its signature as you do the issuer's, and refuse an index that it lacks.",
  note: 'What follows from a revocation is the policy of the verifier. So revoked passes when the list was fetched, unless the config has refusesRevoked.',
  needs: refusable('dc+sd-jwt'),
  ratings: {
    revoked: high('Whoever has a revoked credential and its key can go on using it.'),
    'list-forged': low("Nobody, unless they can answer in the place of the list's host."),
    otherwise: onlyFromIssuer,
  },
  cases: {
    revoked: refuses(
      'the list says that it is revoked',
      withList((list) => ({ ...list, revoked: [INDEX] })),
      {
        twin,
        scenario: withStatusList(
          (outcome) => ({ ...outcome, detail: `It never fetched the status list. ${outcome.detail}` }),
          byPolicy,
        ),
      },
    ),
    'list-forged': refuses(
      'the list says that it is valid, and another key signs it',
      withList((list, { authority }) => ({ ...list, signer: forger(authority) })),
      {
        spec: VALIDATION,
        twin,
        sharingTwin: [BY_IMPOSTOR],
        scenario: withStatusList(neverRead),
        variants: {
          [BY_IMPOSTOR]: withList((list, { authority }) => ({
            ...list,
            signer: authority.impostor,
          })),
        },
      },
    ),
    'index-out-of-range': refuses(
      'the list ends before the index',
      withList((list) => ({ ...list, size: 16 })),
      {
        level: 'must',
        spec: VALIDATION,
        twin,
        scenario: withStatusList(neverRead),
      },
    ),
  },
})
