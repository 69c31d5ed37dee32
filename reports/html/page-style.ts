/** The layout of the page, down to the row of a case. */
export const PAGE_STYLE = `
.top { display: flex; flex-wrap: wrap; justify-content: space-between; gap: .25rem 1rem; margin-bottom: 1.5rem; padding: .9rem 0; border-bottom: 1px solid var(--line) }
.brand { font-family: var(--mono) }
nav { display: flex; flex-wrap: wrap; gap: .25rem 1.1rem }
nav a { color: var(--muted); text-decoration: none }
nav a:hover { color: var(--text); text-decoration: underline }
header > p, footer { color: var(--muted) }
header > p { margin: .25rem 0 1.25rem }
footer { padding: 2rem 0 3rem; text-align: center }

.banner, .problem { margin-bottom: .75rem; padding: 1rem 1.25rem; border: 1px solid color-mix(in srgb, var(--bar) 45%, var(--card)); border-radius: 10px }
.banner { display: flex; align-items: center; gap: 1rem }
.banner::before { flex: none; width: 2.6rem; border-radius: 50%; background: var(--tone); color: var(--card); font-size: 1.3rem; font-weight: 700; line-height: 2.6rem; text-align: center }
.banner strong { color: var(--tone); font-size: 1.35rem; line-height: 1.3 }
.problem b { color: var(--tone) }
.tiles { display: grid; grid-template-columns: repeat(3, minmax(0, 1fr)); gap: .75rem }
.tile { padding: .9rem 1.25rem }
.tile p { color: var(--muted) }
.tile p b { margin-right: .15rem; color: var(--text); font-size: 2rem; line-height: 1.2; letter-spacing: -.02em }
.meter { display: flex; gap: 2px; height: .6rem; margin: .45rem 0; overflow: hidden }
.meter i { flex: 1; border-radius: 2px; background: var(--bar) }
.meter .skip { background: none; box-shadow: inset 0 0 0 1px var(--rail) }

.scroll { position: relative; overflow-x: auto }
.grid th, .grid td { padding: .5rem .9rem; overflow-wrap: normal; vertical-align: baseline }
.grid thead th { color: var(--muted); font-size: .8125rem }
.grid tbody tr { border-top: 1px solid var(--line) }
.grid tbody th { min-width: 6rem }
.grid th small { display: block }
.grid .meter { height: .45rem; margin: .2rem 0 }

.findings li, summary { display: flex; align-items: baseline; gap: .25rem .75rem; padding: .6rem 1rem }
.findings li + li, .rule + .rule { border-top: 1px solid var(--line) }
.findings .pill, summary .pill { flex: none; min-width: 4.4rem; text-align: center }
.findings .level, summary .level { flex: none; width: 3.6rem; text-align: right }
.what { flex: 1; min-width: 0 }
.what > code { margin: 0 .3rem; color: var(--muted) }
.what > a { color: inherit; text-decoration: none }
.what > a:hover { text-decoration: underline }
.links, .links > span { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 .8rem }
.links { column-gap: 1.6rem }
.links a { font: .8125rem/1.5rem var(--mono) }
.impact::before { display: none }
.impact { padding-left: .6rem }
.impact.critical { background: var(--fail); color: var(--card) }
.causes > li { padding-block: .8rem }
.causes .facts { grid-template-columns: 4.5rem minmax(0, 1fr); gap: .15rem .75rem; margin-top: .3rem; font-size: .875rem }
.causes .counts { flex: none; white-space: nowrap }
.causes .links code { color: var(--muted) }
.more > summary { display: inline-flex; padding: 0; color: var(--link) }

#filters, fieldset { display: flex; flex-wrap: wrap; align-items: center; gap: .4rem; min-width: 0; border: 0 }
#filters { gap: .5rem 1rem }
#filters > input { flex: 1 1 11rem; min-width: 0; padding: .35rem .7rem; border: 1px solid var(--rail); border-radius: 8px; background: var(--card) }
#filters > p { display: flex; flex-basis: 100%; align-items: center; gap: .75rem; color: var(--muted); font-size: .8125rem }
label { display: flex; align-items: center; gap: .35rem; padding: .3rem .6rem; border: 1px solid var(--line); border-radius: 8px; background: var(--card); font-size: .875rem; cursor: pointer }
label input { margin: 0; accent-color: var(--tone, var(--link)) }
label:has(:checked) { border-color: var(--tone, var(--link)) }

.target:only-of-type > h3 { height: 0; margin: 0; overflow: hidden }
summary { border-radius: 9px; list-style: none; cursor: pointer }
summary::-webkit-details-marker { display: none }
summary::after { content: ""; flex: none; width: .42rem; height: .42rem; border: solid var(--muted); border-width: 0 1.5px 1.5px 0; transform: translateY(-1px) rotate(-45deg) }
[open] > summary::after { transform: translateY(-3px) rotate(45deg) }
summary:hover { background: var(--sunk) }
summary:focus-visible { outline-offset: -2px }
details { scroll-margin-top: 1rem }
.body { padding: .25rem 1rem 1rem; scroll-margin-top: 6rem }
.rule > .body > .facts { margin-bottom: 1rem }
.case { margin-top: .35rem; border: 1px solid var(--line); border-radius: 10px }
.case > summary { padding: .45rem .75rem }
.case > summary code { margin-left: 0; color: var(--text); font-weight: 600 }
.case:has(> :target) { border-color: var(--link) }
.facts { display: grid; grid-template-columns: 6rem minmax(0, 1fr); align-items: baseline; gap: .35rem .75rem }
dt { color: var(--muted); font-size: .8125rem }
.record .facts { padding: 1rem }
.record .facts + .facts { border-top: 1px solid var(--line) }
.plain li + li { margin-top: .3rem }
.plain code { display: block; color: var(--muted) }
.signature { display: none }

@media screen { .out { display: none } }
@media screen and (max-width: 44rem) {
  .tiles { grid-template-columns: minmax(0, 1fr); gap: .5rem }
  .tile, .banner, .problem { padding: .7rem .9rem }
  .tile .level { float: right; margin-top: .8rem }
  .findings li, summary { flex-wrap: wrap; padding: .6rem .75rem }
  .what { flex-basis: 100%; order: 1 }
  .what > code { display: block; margin: 0 }
  .findings .level, summary .level, .case > summary::after { margin-left: auto }
  .body { padding: .25rem .5rem .75rem }
  .grid th small { display: none }
  .facts, .causes .facts { grid-template-columns: minmax(0, 1fr); gap: 0 }
  .causes .counts { margin-left: auto }
  dd + dt { margin-top: .5rem }
}
`
