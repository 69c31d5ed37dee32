/** Colours, type and the look of each verdict. Paper is always light. */
export const THEME = `
:root {
  color-scheme: light;
  --page: #f6f7f9; --card: #fff; --sunk: #f3f4f7; --line: #dfe2e8; --rail: #b4bac6;
  --text: #171b24; --muted: #586070; --link: #1f55c4;
  --pass: #146c3a; --fail: #b91f28; --warn: #855200; --note: #1a5cb0; --skip: #586070; --inconclusive: #7136ba;
  --pass-bar: #2f9e5f; --fail-bar: #dd3840; --warn-bar: #eba417; --note-bar: #4a8fe7; --inconclusive-bar: #9a5fe6;
  --mono: ui-monospace, "SF Mono", "JetBrains Mono", Menlo, Consolas, monospace;
}
@media screen and (prefers-color-scheme: dark) {
  :root {
    color-scheme: dark;
    --page: #0e1116; --card: #161a22; --sunk: #1d222c; --line: #2b323f; --rail: #525c6e;
    --text: #e7eaf0; --muted: #a0a9b9; --link: #8ab4ff;
    --pass: #62d492; --fail: #ff8f8f; --warn: #f2bd55; --note: #85b9ff; --skip: #a0a9b9; --inconclusive: #c9a4ff;
  }
}
.pass { --tone: var(--pass); --bar: var(--pass-bar); --mark: "✓" }
.fail { --tone: var(--fail); --bar: var(--fail-bar); --mark: "✗" }
.warn { --tone: var(--warn); --bar: var(--warn-bar); --mark: "!" }
.note { --tone: var(--note); --bar: var(--note-bar); --mark: "i" }
.skip { --tone: var(--skip); --bar: var(--rail); --mark: "–" }
.inconclusive { --tone: var(--inconclusive); --bar: var(--inconclusive-bar); --mark: "?" }
.void { --bar: var(--rail) }
* { box-sizing: border-box; font-variant-ligatures: none !important }
[hidden] { display: none !important }
body {
  max-width: 70rem; margin: 0 auto; padding: 0 clamp(.75rem, 3vw, 2rem);
  background: var(--page); color: var(--text); overflow-wrap: anywhere;
  font: .9375rem/1.5 Inter, system-ui, -apple-system, "Segoe UI", sans-serif;
}
h1, h2, h3, h4, p, ul, ol, dl, dd, figure, pre, fieldset { margin: 0; padding: 0 }
ul, ol { list-style: none }
b, strong, th, h1, h2, h3, h4 { font-weight: 600 }
h1 { font-size: 2rem; line-height: 1.2; letter-spacing: -.02em }
h2 { margin: 2rem 0 .75rem; font-size: 1.2rem; letter-spacing: -.01em }
h3 { margin: 1.25rem 0 .5rem; font-size: 1.05rem }
h4 { margin: 1rem 0 .4rem; color: var(--muted); font: 600 .8125rem var(--mono) }
a { color: var(--link); text-underline-offset: .2em; text-decoration-thickness: 1px }
code, pre { font: .8125rem/1.55 var(--mono) }
pre { white-space: pre-wrap }
small { color: var(--muted); font-size: .8125rem; font-weight: 400 }
table { width: 100%; border-collapse: collapse }
th { text-align: left }
input, button { font: inherit; color: inherit }
button { padding: .2rem .65rem; border: 1px solid var(--line); border-radius: 6px; background: var(--card); font-size: .8125rem; white-space: nowrap; cursor: pointer }
:focus-visible { outline: 2px solid var(--link); outline-offset: 2px }
.spoken { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); white-space: nowrap }
.card { border: 1px solid var(--line); border-radius: 10px; background: var(--card) }
.pill, .banner, .problem { background: color-mix(in srgb, var(--bar) 12%, var(--card)) }
.pill { display: inline-block; padding: .05rem .6rem .05rem .5rem; border-radius: 1rem; color: var(--tone); font-size: .8125rem; font-weight: 600; white-space: nowrap }
.pill::before, .banner::before { content: var(--mark); content: var(--mark) / "" }
.pill::before { display: inline-block; width: 1em; margin-right: .25em; text-align: center }
.tag { padding: 0 .4rem; border: 1px solid var(--rail); border-radius: 4px; font-size: .75rem; white-space: nowrap }
.level { color: var(--muted); font-size: .72rem; font-weight: 600; letter-spacing: .07em; text-transform: uppercase; white-space: nowrap }
`
