type Variables = Record<string, string | undefined>

/** Replaces `${NAME}` and `${NAME:-fallback}`. `$${` stands for a plain `${`. */
export function expandVariables(text: string, variables: Variables, onMissing: (name: string) => string): string {
  return text.replace(/\$\$\{|\$\{(\w+)(?::-([^}]*))?\}/g, (_match, name?: string, fallback?: string) => {
    if (!name) return '${'
    const value = Object.hasOwn(variables, name) ? variables[name] : undefined
    return (fallback === undefined ? value : value || fallback) ?? onMissing(name)
  })
}

/** What the harness hands to a started RP. `start.env` may refer to these. */
export const HANDED_VARIABLES = ['OIDC_ISSUER', 'OIDC_CLIENT_ID', 'OIDC_CLIENT_SECRET', 'OIDC_CA_FILE']
