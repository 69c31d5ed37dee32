import { DAY, HOUR } from '../kit/defects/edits.ts'
import { high, low } from '../kit/impact/rating.ts'
import { rfc } from '../kit/specs.ts'
import { issuerClaims } from '../kit/verifier/defects.ts'
import { refusable } from '../kit/verifier/needs.ts'
import { defineRule, refuses } from '../kit/verifier/rules.ts'

export const sdJwtValidity = defineRule({
  id: 'sd-jwt/validity',
  title: 'Refuses an SD-JWT outside its time',
  finding: 'Accepts an SD-JWT outside its time',
  level: 'must',
  spec: rfc(9901, '7.1'),
  risk: 'A credential stays good for ever.',
  fix: 'Compare exp and nbf with the clock.',
  needs: refusable('dc+sd-jwt'),
  ratings: {
    expired: high('The holder of an expired credential can go on using it.'),
    otherwise: low('Nobody but the holder of a credential that is dated ahead.'),
  },
  cases: {
    expired: refuses(
      'exp is twelve hours ago, and after iat',
      issuerClaims(({ now }) => ({ exp: now - 12 * HOUR })),
    ),
    'not-yet-valid': refuses(
      'nbf is two days ahead',
      issuerClaims(({ now }) => ({ nbf: now + 2 * DAY })),
    ),
  },
})
