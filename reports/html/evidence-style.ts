// The policy allows no style attribute, so classes place the arrows.
const POSITIONS = [0, 1, 2, 3]
  .map((n) => `.lanes-${n + 1} { --lanes: ${n + 1} } .at-${n} { --at: ${n} } .over-${n} { --over: ${n || 0.45} }`)
  .join('\n')

/** The inside of a case: proofs, messages, the sequence diagram, the log and the screenshot. */
export const EVIDENCE_STYLE = `
.proofs b { display: inline-block }
.proofs b::first-letter { text-transform: uppercase }
.proofs .inconclusive { color: var(--tone) }
.command { display: flex; align-items: start; justify-content: space-between; gap: .5rem; padding: .35rem .35rem .35rem .6rem; border-radius: 8px; background: var(--sunk) }
.command code { padding: .15rem 0; user-select: all }
.evidence { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(24rem, 100%), 1fr)); align-items: start; gap: .75rem; margin-top: 1rem }
figure { overflow: hidden; border: 1px solid var(--line); border-radius: 8px }
figcaption { padding: .4rem .75rem; border-bottom: 1px solid var(--line); background: var(--sunk); font-size: .875rem; font-weight: 600 }
figcaption small { margin-left: .3rem }
figure pre { padding: .6rem .75rem }
figure img { display: block; max-width: 100% }

.message:first-child:has(+ .sequence + figure) { grid-row: span 3 }
.evidence:has(> .message:first-child + .sequence + figure) { grid-template-rows: auto auto 1fr }
.message table { margin: .35rem 0; table-layout: fixed; font: .75rem/1.55 var(--mono) }
.message th, .message td { padding: .1rem .75rem; vertical-align: baseline }
.message th { width: 40%; padding-right: 0; color: var(--muted); font-weight: 400 }
.message small { font-size: inherit; white-space: nowrap }
.changed { background: color-mix(in srgb, var(--warn-bar) 12%, var(--card)) }
.changed th { padding-left: calc(.75rem - 3px); border-left: 3px solid var(--warn-bar); color: var(--text); font-weight: 600 }
.changed p { display: flex; margin: .2rem 0 }
.changed b { flex: none; width: 6.5ch; color: var(--muted); font-weight: 400 }
mark { background: none; color: var(--warn); font-weight: 600 }

${POSITIONS}
.lanes { display: flex; margin-top: .6rem }
.lanes b { flex: 1; font-size: .8125rem; text-align: center }
.sequence ol {
  padding: .1rem 0 .9rem;
  background: linear-gradient(90deg, transparent calc(50% - .5px), var(--line) 0 calc(50% + 1px), transparent 0) 0 0 / calc(100% / var(--lanes));
}
.sequence li { --ink: var(--muted); position: relative; padding-top: .55rem }
.sequence small { position: absolute; bottom: -.4rem; left: .3rem; font-size: .6875rem }
.sequence p {
  position: relative; width: calc(100% * var(--over) / var(--lanes)); margin-left: calc(100% * (var(--at) + .5) / var(--lanes));
  padding: 0 .4rem .1rem; border-bottom: 1.5px solid var(--ink); font: .75rem/1.35 var(--mono); text-align: center;
}
.sequence p > span { background: var(--card) }
.sequence p::after { content: ""; position: absolute; right: -1px; bottom: -5px; border: 4.5px solid transparent; border-right: 0; border-left: 8px solid var(--ink) }
.sequence .back::after { right: auto; left: -1px; transform: scaleX(-1) }
.sequence b { white-space: nowrap }
.sequence em { display: block; color: var(--ink); font-style: normal }
.sequence .stimulus { --ink: var(--warn); color: var(--warn); font-weight: 600 }

@media screen and (max-width: 44rem) {
  .message tr, .message th, .message td { display: block; width: auto }
  .message td { padding: 0 .75rem .3rem 1.25rem }
  .sequence small { display: none }
}
`
