import type { Target } from '../config/target.ts'

const REDACTED = '[redacted]'
const PREFIX = 4
/** Shorter cookie values, such as "true" or "en-US", are words that any page may have. */
const MIN_COOKIE_LENGTH = 8
const SECRET_NAME = /secret|passw|token|private|key/i

const PATTERNS: [RegExp, string][] = [
  [/-----BEGIN [A-Z ]*PRIVATE KEY-----.*?(-----END [A-Z ]*PRIVATE KEY-----|$)/gs, REDACTED],
  // A line of a PEM body, as a log shows a key line by line.
  [/^\s*[A-Za-z0-9+/]{64}$/gm, REDACTED],
  [/((?:^|[\s{,\\])["']?(?:d|p|q|dp|dq|qi|k)\\?["']?\s*:\s*\\?["'])[\w-]{20,}/g, `$1${REDACTED}`],
  [/\b((?:set-)?cookie["']?\s*[:=]\s*\[?\s*["']?[^\s=;"']+=)[^\n"']*/gi, `$1${REDACTED}`],
]

const formEncoded = (text: string): string => new URLSearchParams({ '': text }).toString().slice(1)

function attempt(transform: (text: string) => string, text: string): string {
  try {
    return transform(text)
  } catch {
    return text
  }
}

/** Knows the client secret and every cookie value seen, and takes them out of text that goes into a report. */
export class Secrets {
  readonly #byPrefix = new Map<string, Set<string>>()

  constructor({ client: { client_id, client_secret }, start }: Pick<Target, 'client' | 'start'>) {
    if (client_secret) {
      this.add(client_secret)
      for (const pair of [`${client_id}:${client_secret}`, `${formEncoded(client_id)}:${formEncoded(client_secret)}`]) {
        this.add(Buffer.from(pair).toString('base64'))
      }
    }
    const env = typeof start === 'object' ? (start.env ?? {}) : {}
    for (const [name, value] of Object.entries(env)) {
      const expanded = value.replace(/^\$\{(\w+)\}$/, (_, variable: string) => process.env[variable] ?? '')
      if (SECRET_NAME.test(name)) this.add(expanded, MIN_COOKIE_LENGTH)
    }
  }

  addCookie = (value: string): void => this.add(value.replace(/^"|"$/g, ''), MIN_COOKIE_LENGTH)

  add(secret: string, minLength = PREFIX): void {
    if (secret.length < minLength) return
    const forms = [
      secret,
      attempt(encodeURIComponent, secret),
      attempt(decodeURIComponent, secret),
      formEncoded(secret),
      JSON.stringify(secret).slice(1, -1),
    ]
    for (const form of forms.filter(({ length }) => length >= PREFIX)) {
      const prefix = form.slice(0, PREFIX)
      this.#byPrefix.set(prefix, (this.#byPrefix.get(prefix) ?? new Set()).add(form))
    }
  }

  redact(text: string): string {
    let result = ''
    let copied = 0
    for (let index = 0; index + PREFIX <= text.length; index++) {
      const length = this.#secretAt(text, index)
      if (length === 0) continue
      result += text.slice(copied, index) + REDACTED
      copied = index + length
      index = copied - 1
    }
    return PATTERNS.reduce(
      (rest, [pattern, replacement]) => rest.replace(pattern, replacement),
      result + text.slice(copied),
    )
  }

  redactAll<T>(value: T): T {
    if (typeof value === 'string') return this.redact(value) as T
    if (Array.isArray(value)) return value.map((item) => this.redactAll(item)) as T
    if (typeof value !== 'object' || value === null) return value
    return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, this.redactAll(item)])) as T
  }

  #secretAt(text: string, index: number): number {
    let longest = 0
    for (const secret of this.#byPrefix.get(text.slice(index, index + PREFIX)) ?? []) {
      let length = PREFIX
      while (length < secret.length && text[index + length] === secret[length]) length++
      // Text that was shortened may end in the middle of a secret.
      const isCutOff = text[index + length] === '…' && length >= MIN_COOKIE_LENGTH
      if (length === secret.length || isCutOff) longest = Math.max(longest, length)
    }
    return longest
  }
}
