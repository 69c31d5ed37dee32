import { MDOC_NOTE, vp } from '../kit/specs.ts'
import { asksFor } from '../kit/verifier/needs.ts'
import { accepts, defineRule } from '../kit/verifier/rules.ts'

export const validMdoc = defineRule({
  id: 'mdoc/valid',
  title: 'Accepts a valid mdoc',
  finding: 'Refuses a valid mdoc',
  level: 'must',
  spec: vp('B.2.5'),
  risk: 'A holder who shows only what was asked for is turned away.',
  fix: 'Compare the digest of each element that is there, and expect no element for each digest.',
  note: MDOC_NOTE,
  needs: [asksFor('mso_mdoc')],
  cases: { plain: accepts('the MSO also has the digest of an element that is not shown', {}) },
})
