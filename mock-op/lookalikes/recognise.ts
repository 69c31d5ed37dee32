import { ROUTES } from '../provider/urls.ts'
import { LOOKALIKES } from './all.ts'
import type { Lookalike } from './lookalike.ts'
import { LOOKALIKE_NAMES, type LookalikeName } from './names.ts'

/** A provider that would have answered a request, and the path that its issuer would have. */
export interface Recognised {
  provider: LookalikeName
  issuerPath: string
}

function issuerPathOf(
  { issuer, issuerShape, paths, frames = {}, logout }: Lookalike,
  asked: string,
): string | undefined {
  if (asked.endsWith(ROUTES.discovery)) {
    const path = asked.slice(0, -ROUTES.discovery.length)
    return issuerShape?.test(path) ? path : undefined
  }
  const suffixOf = (path: string): string => path.replace(/^\.\./, '')
  const path = [...Object.values(paths), ...Object.keys(frames), logout?.path ?? []]
    .flat()
    .find((own) => asked.endsWith(suffixOf(own)) && !Object.values(ROUTES).includes(suffixOf(own)))
  if (!path) return undefined
  const base = asked.slice(0, -suffixOf(path).length)
  const issuerPath = path.startsWith('../') ? base + issuer.slice(issuer.lastIndexOf('/')) : base
  if (issuerShape) return issuerShape.test(issuerPath) ? issuerPath : undefined
  if (issuerPath !== '') return undefined
  return issuer.endsWith('/') ? '/' : ''
}

/** The providers that have this path. */
export const providersWith = (path: string): Recognised[] =>
  LOOKALIKE_NAMES.flatMap((provider) => {
    const issuerPath = issuerPathOf(LOOKALIKES[provider], path)
    return issuerPath === undefined ? [] : { provider, issuerPath }
  })
