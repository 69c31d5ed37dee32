/** The same record whatever was filtered or opened on screen: every rule, and in full the cases that did not pass. */
export const PRINT_STYLE = `
@page { margin: 14mm }
@media print {
  html { font-size: 12px; print-color-adjust: exact; -webkit-print-color-adjust: exact }
  body { max-width: none; padding: 0; background: none }
  nav, #filters, button, summary::after, .rule:not(.noteworthy) > .body, .case:not(.noteworthy), .evidence > :not(.message), .message:not(:has(.changed)), .message tr:not(.changed) { display: none !important }
  .noteworthy::details-content { content-visibility: visible }
  .evidence { display: block }
  .message { margin-top: .5rem }
  .message th { width: 25% }
  summary { padding-block: .3rem }
  summary, .case, .rule > .body > .facts, tr, .findings li, .plain li, footer { break-inside: avoid }
  h2, h3, h4, .noteworthy > summary { break-after: avoid }
  :focus-visible { outline: none }
  .case:has(> :target) { border-color: var(--line) }
  section:has(> #record) { break-before: page }
  .plain code { display: inline }
  .scroll { overflow: visible }
  .grid th, .grid td { min-width: 0; padding: .3rem .5rem; overflow-wrap: anywhere }
  a { color: inherit; text-decoration: none }
  a[rel]::after { content: " (" attr(href) ")"; color: var(--muted) }
  .signature { display: flex; gap: 2rem; margin-top: 4.5rem }
  .signature span { flex: 1; padding-top: .25rem; border-top: 1px solid var(--text); color: var(--muted) }
  footer { padding: 1.5rem 0 0; color: inherit; break-before: avoid }
}
`
