import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { firstOf } from '../../base/first-of.ts'
import { SetupError } from '../../base/setup-error.ts'
import { usualGrants } from '../../mock-op/messages/client.ts'
import { opUrl } from '../../mock-op/provider/urls.ts'
import { oneLine } from '../../reports/plain-text.ts'
import { DEFAULT_CLIENT } from '../config/defaults.ts'
import { underProfile } from '../config/fapi.ts'
import { configsHere, loadConfig, resolveProvider } from '../config/load.ts'
import { isLoopback, type ProviderTarget } from '../config/target.ts'
import { selectedTargets } from '../engine/selection.ts'
import { API_PATH, controlApi } from '../serve/control-api.ts'
import { StandaloneOp } from '../serve/standalone-op.ts'
import { print } from './console.ts'
import { interruption } from './interrupt.ts'

interface ServeFlags {
  config?: string
  target?: string
  issuer?: string
  provider?: string
  listen?: string
  browserHost?: string
  clientId?: string
  clientSecret?: string
  redirectUri?: string[]
  audience?: string
  token?: string
  seed?: number
}

async function providerFor(flags: ServeFlags): Promise<{ target: ProviderTarget; stateDir: string }> {
  const { config, target: name, token: _token, seed: _seed, clientId, clientSecret, redirectUri, ...keys } = flags
  const byFlags = [clientId, clientSecret, redirectUri, ...Object.values(keys)].some((value) => value !== undefined)
  if (byFlags && (config || name))
    throw new SetupError('Describe the OP by --config or by the other flags, and not by both.')
  if (!byFlags && (config || configsHere().length > 0)) {
    const { targets, stateDir, profile } = await loadConfig(config)
    const selected = selectedTargets(targets, name === undefined ? [] : [name])
    if (selected.length > 1) throw new SetupError('The config has several targets. Pick one with --target.')
    return { target: underProfile(firstOf(selected), profile), stateDir }
  }
  if (!redirectUri) throw new SetupError("serve needs a config, or your app's --redirect-uri.")
  const client = {
    client_id: clientId ?? DEFAULT_CLIENT.id,
    client_secret: (clientSecret ?? DEFAULT_CLIENT.secret) || undefined,
    redirect_uris: redirectUri,
  }
  return resolveProvider({
    ...keys,
    client: { ...client, grant_types: usualGrants(client) },
  })
}

export async function serveCommand(flags: ServeFlags): Promise<number> {
  const { target, stateDir } = await providerFor(flags)
  const { issuer, client, listen } = target
  const given = flags.token || process.env.OIDC_GAUNTLET_TOKEN || undefined
  const token = given ?? (isLoopback(listen.host) ? undefined : randomBytes(24).toString('base64url'))
  const stopped = once(interruption(), 'abort')
  const op = await StandaloneOp.start(target, {
    stateDir,
    seed: flags.seed,
    api: (get) => controlApi(issuer, get, token),
  })
  const rows = {
    Issuer: issuer,
    'In a browser': target.browserHost,
    'Client ID': client.client_id,
    // A secret of the user's own stays out of logs.
    'Client secret':
      client.client_secret === DEFAULT_CLIENT.secret ? client.client_secret : client.client_secret && 'as given',
    'Redirect URIs': client.redirect_uris.join(' '),
    'CA file': op.caFile,
    'Control API': opUrl(issuer, API_PATH),
    'API token': given ? 'as given' : token,
  }
  const lines = Object.entries(rows).flatMap(([label, value]) =>
    value ? `  ${label.padEnd(15)}${oneLine(value)}` : [],
  )
  print(...lines, '', 'The mock OP is up, and signs anyone in. Start a login in your app, or stop with Ctrl-C.')
  await stopped
  await op.stop()
  return 0
}
