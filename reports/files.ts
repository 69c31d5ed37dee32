import { renderBadge } from './badge.ts'
import { renderHtml } from './html/page.ts'
import { renderJunit } from './junit.ts'
import { renderMarkdown } from './markdown.ts'
import type { Result } from './result.ts'
import { renderSarif } from './sarif.ts'

/** The files that are written beside result.json, by name. */
export const REPORT_FILES: Record<string, (result: Result) => string> = {
  'index.html': renderHtml,
  'junit.xml': renderJunit,
  'result.sarif': renderSarif,
  'summary.md': renderMarkdown,
  'badge.svg': renderBadge,
}
