/** Apart from the data, since `--help` lists them. */
export const LOOKALIKE_NAMES = ['keycloak', 'auth0', 'entra', 'okta', 'cognito', 'google'] as const

export type LookalikeName = (typeof LOOKALIKE_NAMES)[number]
