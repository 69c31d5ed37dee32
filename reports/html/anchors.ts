import type { CaseResult, RuleResult, TargetResult } from '../result.ts'

export type AnchorOf = (item: TargetResult | RuleResult | CaseResult) => string

const encoded = (text: string, unsafe: RegExp): string =>
  text.replace(unsafe, (char) => `~${char.charCodeAt(0).toString(16)}~`)

/** An anchor is target/id, so a link outlives the run. The slash keeps it apart from the page's own ids. */
export function anchorsOf(targets: TargetResult[]): AnchorOf {
  const anchors = new Map<object, string>()
  const uses = new Map<string, number>()
  for (const target of targets) {
    const assign = (item: object, id: string): void => {
      const anchor = `${encoded(target.name, /[^\w.-]/g)}/${encoded(id, /[^\w./-]/g)}`
      const use = (uses.get(anchor) ?? 0) + 1
      uses.set(anchor, use)
      anchors.set(item, use > 1 ? `${anchor}+${use}` : anchor)
    }
    assign(target, '')
    for (const rule of target.rules) for (const item of [rule, ...rule.cases]) assign(item, item.id)
  }
  return (item) => anchors.get(item) ?? ''
}
