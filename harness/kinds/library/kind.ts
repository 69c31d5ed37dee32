import { rpRules } from '../../../suites/kit/rp/rules.ts'
import { code } from '../../config/code-only.ts'
import { sharedKeys } from '../../config/keys.ts'
import { defineKind } from '../kind.ts'
import { LibraryApp, type LibraryFunction } from './library-app.ts'

export const library = defineKind({
  name: 'library',
  noun: 'a library',
  ruleKind: rpRules.name,
  keys: { client: sharedKeys.client, rules: sharedKeys.rules, library: code<LibraryFunction>() },
  impliedBy: 'library',
  resolve({ client, library: setUp }) {
    const standIn = new LibraryApp(setUp, client)
    return {
      client,
      start: standIn.start,
      transport: standIn.transport,
      fixedDriver: 'http',
      calibrate: async (site, settings) =>
        (await import('../web/testbed.ts')).calibrateWeb(site, await standIn.appFor(site.op), settings),
    }
  },
})
