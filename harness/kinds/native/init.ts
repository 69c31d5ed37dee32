import { membersOf } from '../../../base/members.ts'
import { SetupError } from '../../../base/setup-error.ts'
import { onAnyPort } from '../../../mock-op/messages/redirect-uris.ts'
import type { Command } from '../../process/command.ts'
import type { Site } from '../../site/site.ts'
import { type DraftConfig, firstClient, type Learned, refuseFlags, userOf } from '../init.ts'
import { calibrate } from '../web/calibration.ts'
import { learnClient } from '../web/exploring/client.ts'
import { describeFacts } from '../web/facts.ts'
import { webSite } from '../web/site.ts'
import { withHabits } from './habits.ts'
import { NativeApp } from './native-app.ts'

async function learn(opened: Site, command: Command): Promise<Learned> {
  const app = new NativeApp(opened, { command })
  const site = await webSite(app.site, app.pages)
  app.calibrating = true
  await learnClient(site, onAnyPort)
  const { facts } = await withHabits(site, app, command, () => calibrate(site))
  const [{ client }, { text }] = [site.op, app.habits]
  return {
    keys: { client, signedIn: text && { text } },
    findings: [
      describeFacts(facts),
      `Its redirect URI is ${client.redirect_uris[0]}.`,
      `A user is signed in when it ${text ? `prints "${text}"` : 'exits 0'}.`,
    ],
  }
}

export const draftNativeConfig: DraftConfig = async (flags, { ask, cwd }) => {
  refuseFlags(flags, 'native', 'loginUrl', 'click', 'signedInUrl', 'url', 'scope')
  const command = flags.start ?? (await ask?.('Which command logs in?'))
  if (!command)
    throw new SetupError('init --kind native needs --start, the command that logs in, such as "./cli login".')
  const client = firstClient(flags, 'http://127.0.0.1:*/')
  return {
    keys: { client, audience: flags.audience, user: userOf(flags), start: { command, cwd } },
    learn: (site, config) => learn(site, { command, cwd, ...membersOf(config.start) }),
  }
}
