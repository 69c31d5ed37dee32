import { type HTMLElement, parse } from 'node-html-parser'

export interface Navigation {
  url: string
  method: 'GET' | 'POST'
  body?: string
  /** It loads a frame, and not the page. */
  framed?: boolean
}

const MAX_HTML = 1_000_000
const MAX_REFRESH_DELAY_S = 3
const UNSEEN =
  'head, title, script, style, noscript, template, [hidden], [style*="display:none"], [style*="display: none"]'
const CLICKABLE = 'a[href], button, input[type=submit]'

/** What a field holds before anyone has typed. */
function firstValueOf(field: HTMLElement): string {
  const option = field.querySelector('option[selected]') ?? field.querySelector('option')
  if (option) return option.getAttribute('value') ?? option.text.trim()
  if (field.tagName === 'TEXTAREA') return field.text
  return field.getAttribute('value') ?? (field.hasAttribute('checked') ? 'on' : '')
}

/** What a browser would make of an HTML page, short of running its script. */
export class HtmlPage {
  readonly text: string
  readonly html: string
  readonly scripted: boolean
  readonly frames: { url: string; shown: boolean }[]
  readonly #url: string
  readonly #root: HTMLElement
  readonly #inlineScript: string
  readonly #refresh?: string
  readonly #unseen: HTMLElement[]
  readonly #typed = new WeakMap<HTMLElement, string>()

  constructor(html: string, url: string) {
    const root = parse(html.slice(0, MAX_HTML).replace(/<!doctype[^>]*>/i, ''))
    const scripts = root.querySelectorAll('script, [onload]')
    this.scripted = scripts.length > 0
    this.#inlineScript = scripts.map((element) => element.getAttribute('onload') ?? element.rawText).join('\n')
    this.#refresh = root
      .querySelectorAll('meta')
      .find((meta) => /^refresh$/i.test(meta.getAttribute('http-equiv') ?? ''))
      ?.getAttribute('content')
    this.#unseen = root.querySelectorAll(UNSEEN)
    this.frames = root.querySelectorAll('iframe[src]').flatMap((frame) => {
      const source = URL.parse(frame.getAttribute('src') ?? '', url)
      return source ? { url: source.href, shown: !frame.closest(UNSEEN) } : []
    })
    // Forms stay, hidden or not, so that they can be submitted.
    for (const element of this.#unseen)
      if (element.tagName !== 'FORM' && !element.querySelector('form')) element.remove()
    this.text = root.structuredText
    this.html = html
    this.#root = root
    this.#url = url
  }

  /** A CSS selector, or Playwright's `text=LABEL`. */
  find(selector: string, { visible = true } = {}): HTMLElement | undefined {
    const label = /^text=["']?(.*?)["']?$/s.exec(selector)?.[1]?.toLowerCase()
    if (label !== undefined) {
      const labelled = (element: HTMLElement): boolean =>
        (element.text || element.getAttribute('value') || '').toLowerCase().includes(label)
      return this.#root.querySelectorAll(CLICKABLE).find(labelled) ?? (labelled(this.#root) ? this.#root : undefined)
    }
    const within = visible ? [this.#root] : [this.#root, ...this.#unseen]
    return within.map((element) => element.querySelector(selector)).find(Boolean) ?? undefined
  }

  fill(field: HTMLElement, value: string): void {
    const option = field.querySelectorAll('option').find(({ text }) => text.trim() === value)
    this.#typed.set(field, option?.getAttribute('value') ?? value)
  }

  /** False when the element is no checkbox or radio button. */
  tick(element: HTMLElement): boolean {
    if (!/^(checkbox|radio)$/i.test(element.getAttribute('type') ?? '')) return false
    if (element.hasAttribute('checked') && /checkbox/i.test(element.getAttribute('type') ?? ''))
      element.removeAttribute('checked')
    else element.setAttribute('checked', 'checked')
    return true
  }

  /** Where a click on the element leads, unless that takes script. */
  clickOn(element: HTMLElement): Navigation | undefined {
    const href = element.closest('a')?.getAttribute('href')
    if (href && !/^(#|javascript:)/i.test(href)) return { url: new URL(href, this.#url).href, method: 'GET' }
    const form = element.closest('form')
    return form ? this.#submit(form, element) : undefined
  }

  /** Where the page goes by itself: by a refresh, or by a form that only exists to be submitted. */
  onward(refreshHeader?: string): Navigation | undefined {
    const [, delay, target] =
      /^\s*(\d+)\s*[;,]\s*(?:url\s*=\s*)?["']?([^"']+)/i.exec(refreshHeader ?? this.#refresh ?? '') ?? []
    if (target && Number(delay) <= MAX_REFRESH_DELAY_S) return { url: new URL(target, this.#url).href, method: 'GET' }
    const [form, another] = this.#root.querySelectorAll('form')
    if (!form || another || !/\.(submit|requestSubmit)\(/.test(this.#inlineScript)) return undefined
    // A page with things to read or fill in has its submit() in a handler, as a sign-out link does.
    const asksForInput = form
      .querySelectorAll('input')
      .some((input) => !/^(hidden|submit)$/i.test(input.getAttribute('type') ?? ''))
    const waitsForClick = /click/i.test(this.#inlineScript)
    return asksForInput || waitsForClick || this.text.length > 200 ? undefined : this.#submit(form)
  }

  #submit(form: HTMLElement, submitter?: HTMLElement): Navigation {
    const fields = new URLSearchParams()
    for (const input of form.querySelectorAll('input[name], button[name], select[name], textarea[name]')) {
      const type = input.getAttribute('type')?.toLowerCase() ?? ''
      const isButton = input.tagName === 'BUTTON' || type === 'submit'
      const unchecked = ['checkbox', 'radio'].includes(type) && !input.hasAttribute('checked')
      if (isButton ? input === submitter : !unchecked)
        fields.append(input.getAttribute('name') ?? '', this.#typed.get(input) ?? firstValueOf(input))
    }
    const url = new URL(form.getAttribute('action') ?? '', this.#url)
    if (form.getAttribute('method')?.toUpperCase() === 'POST')
      return { url: url.href, method: 'POST', body: fields.toString() }
    url.search = fields.toString()
    return { url: url.href, method: 'GET' }
  }
}
