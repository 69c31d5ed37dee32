import { auth0 } from './auth0.ts'
import { cognito } from './cognito.ts'
import { entra } from './entra.ts'
import { google } from './google.ts'
import { keycloak } from './keycloak.ts'
import type { Lookalike } from './lookalike.ts'
import type { LookalikeName } from './names.ts'
import { okta } from './okta.ts'

export const LOOKALIKES: Record<LookalikeName, Lookalike> = { keycloak, auth0, entra, okta, cognito, google }
