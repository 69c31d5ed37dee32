const ASSETS = new Set(['script', 'stylesheet', 'font', 'image'])
/** A browser keeps these for good, unless it is told otherwise. */
const PERMANENT = [300, 301, 308, 410]

export interface CacheFacts {
  /** Playwright's resource type. */
  type: string
  status: number
  headers: Record<string, string | undefined>
}

/** An ETag alone does not count: the server is asked each time, and compares it with what it would send. */
function isKept({ status, headers }: CacheFacts): boolean {
  const control = headers['cache-control'] ?? ''
  if (/\bno-store\b/i.test(control)) return false
  return (
    /\bmax-age="?0*[1-9]/i.test(control) ||
    PERMANENT.includes(status) ||
    !!(headers.expires ?? headers['last-modified'])
  )
}

/** An asset, or a file that is older than this process, which the server does not call private. */
function isSameForAll({ type, status, headers }: CacheFacts): boolean {
  const isPersonal =
    /\bprivate\b/i.test(headers['cache-control'] ?? '') || /cookie|authorization/i.test(headers.vary ?? '')
  const isOldFile = Date.parse(headers['last-modified'] ?? '') < performance.timeOrigin - 1000
  return [200, 304].includes(status) && !isPersonal && (ASSETS.has(type) || isOldFile)
}

/** Whether the browser's cache could hand a later login something that was meant for this one. */
export const couldCarryOver = (response: CacheFacts): boolean => isKept(response) && !isSameForAll(response)
