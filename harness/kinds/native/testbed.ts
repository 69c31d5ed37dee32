import type { Testbed } from '../../engine/testbed.ts'
import type { Site } from '../../site/site.ts'
import type { TestbedSettings } from '../kind.ts'
import { webSite } from '../web/site.ts'
import { calibrateWeb } from '../web/testbed.ts'
import { withHabits } from './habits.ts'
import { NativeApp, type NativeConfig } from './native-app.ts'

export async function calibrateNative(site: Site, config: NativeConfig, settings: TestbedSettings): Promise<Testbed> {
  const app = new NativeApp(site, config)
  app.calibrating = true
  return withHabits(await webSite(app.site, app.pages), app, config.command, () =>
    calibrateWeb(app.site, app.pages, settings),
  )
}
