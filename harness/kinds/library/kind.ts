import { rpRules } from '../../../suites/kit/rp/rules.ts'
import { code } from '../../config/code-only.ts'
import { sharedKeys } from '../../config/keys.ts'
import { firstRedirectUri } from '../../config/target.ts'
import { defineKind } from '../kind.ts'
import { LibraryApp, type LibraryFunction } from './library-app.ts'

export const library = defineKind({
  name: 'library',
  noun: 'a library',
  ruleKind: rpRules.name,
  keys: { client: sharedKeys.client, rules: sharedKeys.rules, library: code<LibraryFunction>() },
  impliedBy: 'library',
  resolve({ client, library: setUp }) {
    const { start, transport, app } = new LibraryApp(setUp, firstRedirectUri(client))
    return {
      client,
      start,
      transport,
      fixedDriver: 'http',
      calibrate: async (site, settings) => (await import('../web/testbed.ts')).calibrateWeb(site, app, settings),
    }
  },
})
