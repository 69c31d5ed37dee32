type Variables = Record<string, string | undefined>

/** Replaces `${NAME}` and `${NAME:-fallback}`. `$${` stands for a plain `${`. */
export function expandVariables(text: string, variables: Variables, onMissing: (name: string) => string): string {
  return text.replace(/\$\$\{|\$\{(\w+)(?::-([^}]*))?\}/g, (_match, name?: string, fallback?: string) => {
    if (!name) return '${'
    const value = Object.hasOwn(variables, name) ? variables[name] : undefined
    return (fallback === undefined ? value : value || fallback) ?? onMissing(name)
  })
}
