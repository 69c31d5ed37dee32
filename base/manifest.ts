import { createRequire } from 'node:module'

/** This package's package.json, found by its name so that it resolves from the source and from dist alike. */
export const manifest: { version: string; optionalDependencies: Record<string, string> } = createRequire(
  import.meta.url,
)('oidc-gauntlet/package.json')
