import { type Configuration, type Grant, interactionPolicy } from 'oidc-provider'
import { exchangeOf, type OpContext } from './exchange.ts'
import { requestedAcr } from './step-up.ts'

const { Check, Prompt } = interactionPolicy

// Each request is a new authentication, so that a step-up gets its own acr and auth_time.
const notYetSignedIn = new Check('not_signed_in', 'End-User authentication is required', (ctx) =>
  ctx.oidc.prompts.has('none')
    ? !(exchangeOf(ctx).login?.hasEnded === false && ctx.oidc.session?.accountId)
    : !ctx.oidc.result,
)

async function grantEverything(ctx: OpContext): Promise<Grant> {
  const { provider, session, client, requestParamOIDCScopes, requestParamClaims } = ctx.oidc
  const grant = new provider.Grant({ accountId: session?.accountId, clientId: client?.clientId })
  grant.addOIDCScope([...requestParamOIDCScopes].join(' '))
  grant.addOIDCClaims([...requestParamClaims])
  for (const resource of Object.keys(ctx.oidc.resourceServers ?? {}))
    grant.addResourceScope(resource, String(ctx.oidc.params?.scope))
  await grant.save()
  return grant
}

/** Signs the login's persona in and consents for them, with no page in between. */
export const automaticSignIn: Pick<Configuration, 'interactions' | 'loadExistingGrant'> = {
  loadExistingGrant: grantEverything,
  interactions: {
    policy: [
      new Prompt({ name: 'login', requestable: true }, notYetSignedIn),
      new Prompt({ name: 'consent', requestable: true }),
      new Prompt({ name: 'select_account', requestable: true }),
    ],
    async url(ctx, interaction) {
      const accountId = exchangeOf(ctx).login?.persona.sub ?? ''
      const [acr] = requestedAcr(interaction.params as Record<string, string>)
      interaction.result = { login: { accountId, acr }, consent: {}, select_account: {} }
      await interaction.persist()
      return interaction.returnTo
    },
  },
}
