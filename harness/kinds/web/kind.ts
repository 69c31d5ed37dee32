import { usualGrants } from '../../../mock-op/messages/client.ts'
import { hasAnyPort } from '../../../mock-op/messages/redirect-uris.ts'
import { rpRules } from '../../../suites/kit/rp/rules.ts'
import { defineKind } from '../kind.ts'
import { federationProblems, memberDefaults } from './federation.ts'
import { webKeys } from './keys.ts'

export const web = defineKind({
  name: 'web',
  noun: 'a web app',
  ruleKind: rpRules.name,
  keys: webKeys,
  problems: federationProblems,
  resolve({ client, start, audience, user, federation, sessionManagement, webfingerUrl, ...pages }) {
    const { login, secondLogin, signedIn, refresh, logout } = pages
    const app = { login, secondLogin, signedIn, refresh, logout, hasPages: true }
    const entryUrl = typeof login === 'object' ? login.url : undefined
    return {
      client: {
        ...(refresh && { grant_types: usualGrants(client) }),
        ...(federation && memberDefaults(client)),
        ...client,
      },
      policy: { webfingerUrl, audience, user },
      declared: { user },
      handed: { audience },
      optIns: { federation, sessionManagement, secondProvider: secondLogin !== undefined },
      start,
      homeUrl: client.redirect_uris.some(hasAnyPort) ? entryUrl : undefined,
      entryUrl,
      preload: () => import('./testbed.ts'),
      calibrate: async (site, settings) => (await import('./testbed.ts')).calibrateWeb(site, app, settings),
    }
  },
  init: async () => (await import('./init.ts')).draftWebConfig,
})
