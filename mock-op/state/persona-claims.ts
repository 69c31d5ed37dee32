/** Apart from the personas, whose library is too heavy for every command to load. */
export const PERSONA_CLAIMS = ['sub', 'email', 'preferred_username', 'name', 'given_name', 'family_name'] as const
