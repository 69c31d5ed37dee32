import { rpRules } from '../../../suites/kit/rp/rules.ts'
import { sharedKeys } from '../../config/keys.ts'
import { problemWhen } from '../../files/schema-problems.ts'
import { defineKind } from '../kind.ts'
import { webKeys } from '../web/keys.ts'

const { client, rules, user, start } = sharedKeys

export const native = defineKind({
  name: 'native',
  noun: 'a native app',
  ruleKind: rpRules.name,
  keys: { client, rules, user, audience: webKeys.audience, start: start.unwrap(), signedIn: webKeys.signedIn },
  problems: ({ start, signedIn = {} }) => [
    ...problemWhen(
      typeof start === 'function' || start.readyUrl,
      ['start'],
      'For a native app, "start" has only "command", "cwd" and "env".',
    ),
    ...problemWhen(
      typeof signedIn === 'function' || Object.keys(signedIn).some((key) => key !== 'text'),
      ['signedIn'],
      'For a native app, "signedIn" has only "text": what it prints once a user is signed in.',
    ),
  ],
  resolve: ({ client, user, audience, start, signedIn }) => ({
    client,
    policy: { user, audience },
    declared: { user },
    handed: { audience },
    // The command runs once for each login, so between them nothing is up.
    start: async () => () => {},
    fixedDriver: 'http',
    async calibrate(site, settings) {
      if (typeof start === 'function') throw new Error('a native app has no command')
      const text = typeof signedIn === 'object' ? signedIn.text : undefined
      return (await import('./testbed.ts')).calibrateNative(site, { command: start, text }, settings)
    },
  }),
  init: async () => (await import('./init.ts')).draftNativeConfig,
})
