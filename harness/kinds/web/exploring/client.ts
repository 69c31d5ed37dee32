import { SetupError } from '../../../../base/setup-error.ts'
import type { OpEvent } from '../../../../mock-op/state/events.ts'
import { describeMissingPath, likelySetting } from '../../../site/missing-paths.ts'
import type { WebSite } from '../site.ts'
import { withVisitor } from '../visitor.ts'

/** Ends the search early, so that `init` can go on with the OP that the app was written for. */
function throwIfMisplaced({ op }: WebSite, own: OpEvent[] = []): void {
  const events = op.sharedLog.since()
  if (own.some(({ sent }) => sent.some(({ name }) => name === 'idToken')) || !likelySetting(op.issuer, events)) return
  throw new SetupError(
    `A valid login failed: ${describeMissingPath(op.issuer, events) ?? 'the RP speaks TLS, and the OP does not.'}`,
  )
}

/** Tries a login for what the OP sees of it. If it fails, calibration fails the same way and says why. */
async function watchLogin(site: WebSite): Promise<OpEvent[]> {
  throwIfMisplaced(site)
  const events = await withVisitor(site, 'init', async (visitor) => {
    await visitor.signIn().catch(() => site.signal.throwIfAborted())
    return visitor.login.log.since()
  })
  throwIfMisplaced(site, events)
  return events
}

/** Registers the client for whatever the RP asks, step by step. */
export async function learnClient(site: WebSite, asRegistered = (uri: string): string => uri): Promise<void> {
  const { op } = site
  const requests = (await watchLogin(site)).map(({ params }) => params).filter(({ client_id }) => client_id)
  const { client_id, redirect_uri, response_type = 'code' } = requests.find(({ prompt }) => prompt !== 'none') ?? {}
  if (!client_id || !redirect_uri) return
  const others = requests.flatMap((request) => request.redirect_uri ?? [])
  const redirect_uris = [...new Set([redirect_uri, ...others].map(asRegistered))]
  await op.register({ ...op.client, client_id, redirect_uris, response_types: [response_type] })
  const own = await watchLogin(site)
  // A request that the OP refused for its client may belong to no login. Go's oauth2 tries Basic first, even with no secret.
  const redemptions = [...op.sharedLog.since(), ...own].filter(({ endpoint }) => endpoint === 'token')
  const method = redemptions.sort((a, b) => a.at - b.at).at(-1)?.clientAuth
  const client_secret = method === 'none' ? undefined : op.client.client_secret
  if (method && method !== 'private_key_jwt')
    await op.register({ ...op.client, client_secret, token_endpoint_auth_method: method })
}
