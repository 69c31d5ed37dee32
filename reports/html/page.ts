import { createHash } from 'node:crypto'
import { type Content, Markup, markup } from '../markup.ts'
import { outcomeOf } from '../outcome.ts'
import { plural, seconds } from '../plain-text.ts'
import { dateOf } from '../record.ts'
import { NO_CERTIFICATION, type Result } from '../result.ts'
import { anchorsOf } from './anchors.ts'
import { causesView } from './causes.ts'
import { EVIDENCE_STYLE } from './evidence-style.ts'
import { banner, doubtsView, matrixView, scores } from './overview.ts'
import { PAGE_STYLE } from './page-style.ts'
import { section } from './parts.ts'
import { plansView } from './plan.ts'
import { PRINT_STYLE } from './print-style.ts'
import { rulesView } from './rules.ts'
import { SCRIPT } from './script.ts'
import { recordView } from './sign-off.ts'
import { THEME } from './theme.ts'

const STYLE = THEME + PAGE_STYLE + EVIDENCE_STYLE + PRINT_STYLE

const hashOf = (source: string): string => `'sha256-${createHash('sha256').update(source).digest('base64')}'`

const POLICY = `default-src 'none'; img-src data:; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}; base-uri 'none'; form-action 'none'`

export function renderHtml(result: Result): string {
  const { targets } = result
  const anchorOf = anchorsOf(targets)
  const subject = (targets.length === 1 && targets[0]?.name) || plural(targets.length, 'target')
  const isMatrix = targets.length > 1
  const sections: [id: string, label: string, view: Content][] = [
    ['causes', 'Causes', causesView(result, anchorOf)],
    ['findings', 'In doubt', doubtsView(result, anchorOf)],
    ['scores', 'Scores', !isMatrix && targets.length > 0 && section('scores', 'Scores', scores(result, anchorOf))],
    ['matrix', 'Matrix', matrixView(result, anchorOf)],
    ['plan', 'Plan', plansView(targets, anchorOf)],
    ['rules', 'Rules', rulesView(targets, anchorOf)],
    ['record', 'Record', recordView(result)],
  ]
  // The empty icon keeps a browser from asking a server for one.
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${new Markup(POLICY)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${outcomeOf(result).title}: ${subject} · oidc-gauntlet</title>
<link rel="icon" href="data:,">
<style>${new Markup(STYLE)}</style>
</head>
<body>
<header>
<div class="top"><b class="brand">oidc-gauntlet</b><nav aria-label="Sections">${sections.map(([id, label, view]) => view && markup`<a href="#${id}">${label}</a>`)}</nav></div>
<h1>${subject}</h1>
<p>${dateOf(result)} · profile ${result.profile} · seed ${result.seed} · ${seconds(result.ms)}</p>
</header>
<main>
${banner(result)}
${isMatrix && scores(result, anchorOf)}
${sections.map(([, , view]) => view)}
</main>
<footer><p>${NO_CERTIFICATION}</p><p class="signature"><span>Name</span><span>Date</span><span>Signature</span></p></footer>
<script>${new Markup(SCRIPT)}</script>
</body>
</html>
`.source
}
