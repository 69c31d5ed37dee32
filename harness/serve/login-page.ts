import { escapeHtml } from '../../base/escape-html.ts'
import { hiddenInputs, page } from '../../mock-op/http/pages.ts'
import type { Params } from '../../mock-op/messages/messages.ts'
import type { Persona } from '../../mock-op/state/personas.ts'
import type { CatalogueEntry } from '../../suites/entries.ts'

export const PERSONA_FIELD = 'gauntlet_persona'
export const CASE_FIELD = 'gauntlet_case'

const STYLE = `:root{color-scheme:light dark;font:16px/1.5 system-ui,sans-serif}body{max-width:34rem;margin:3rem auto;padding:0 1rem}
h1{margin-bottom:0}fieldset{border:0;margin:1.5rem 0;padding:0;min-width:0}legend,label[for]{font-weight:600}
fieldset label{display:block;padding:.4rem 0}small{opacity:.75;margin-left:.4rem;overflow-wrap:anywhere}
select,button{font:inherit;display:block;width:100%;padding:.6rem;margin:.4rem 0 1.5rem;border-radius:.4rem}
button{background:#1f5fbf;color:#fff;border:0;font-weight:600;cursor:pointer}`

function caseOptions(cases: CatalogueEntry[]): string {
  return [...new Set(cases.map(({ rule }) => rule))]
    .map((rule) => {
      const options = cases
        .filter((entry) => entry.rule === rule)
        .map(
          ({ id, testCase }) =>
            `<option value="${escapeHtml(id)}">${testCase.expected === 'accepted' ? 'Valid' : 'Defect'}: ${escapeHtml(testCase.description)}</option>`,
        )
      return `<optgroup label="${escapeHtml(rule.id)}">${options.join('')}</optgroup>`
    })
    .join('')
}

/** The form repeats the authorization request, with the two choices added. */
export function loginPage(
  request: { url: string; params: Params },
  personas: Persona[],
  cases: CatalogueEntry[],
): string {
  const people = personas.map(
    ({ name, email }, index) =>
      `<label><input type="radio" name="${PERSONA_FIELD}" value="${index}"${index === 0 ? ' checked' : ''}> ${escapeHtml(name)}<small>${escapeHtml(email)}</small></label>`,
  )
  return page(
    'Sign in to the mock OP',
    `<meta name="viewport" content="width=device-width, initial-scale=1"><style>${STYLE}</style><main><h1>Mock OpenID Provider</h1>
<p>Signing in to <b>${escapeHtml(request.params.client_id ?? '')}</b>. Anyone can sign in here as anyone.</p>
<form action="${escapeHtml(request.url)}">${hiddenInputs({ ...request.params, [PERSONA_FIELD]: undefined, [CASE_FIELD]: undefined })}
<fieldset><legend>Who signs in</legend>${people.join('')}</fieldset>
<label for="case">What the OP sends</label><select id="case" name="${CASE_FIELD}"><option value="">A valid login</option>${caseOptions(cases)}</select>
<button>Sign in</button></form></main>`,
  )
}
