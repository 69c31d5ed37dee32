import { membersOf } from '../../base/members.ts'
import type { Claims, SharedContext } from '../../mock-op/messages/messages.ts'
import { MOVED_PATH, ROUTES, SLASHED_TENANT, TENANTS_PATH, tenantIssuer } from '../../mock-op/provider/urls.ts'
import type { OpEvent } from '../../mock-op/state/events.ts'
import { withOtherSlash } from '../kit/defects/edits.ts'
import { low } from '../kit/impact/rating.ts'
import { accepted, rejected } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, type CaseOptions, defineRule, refuses } from '../kit/rp/rules.ts'
import { afterLogin, afterRestart } from '../kit/rp/scenarios/login.ts'
import { bySession, type Scenario, type Session, type Stage } from '../kit/rp/stage.ts'
import { openid } from '../kit/specs.ts'

const MOVABLE = [
  ['authorization', 'authorization_endpoint'],
  ['par', 'pushed_authorization_request_endpoint'],
  ['token', 'token_endpoint'],
  ['userinfo', 'userinfo_endpoint'],
  ['jwks', 'jwks_uri'],
] as const

const isMovable = ({ endpoint }: OpEvent): boolean => MOVABLE.some(([movable]) => movable === endpoint)

function withMovedUrls(urls: Claims, { url }: SharedContext): Claims {
  const movedUrls = MOVABLE.filter(([, name]) => urls[name]).map(([endpoint, name]) => {
    const { pathname } = new URL(url(MOVED_PATH + ROUTES[endpoint]))
    return [name, new URL(String(urls[name])).origin + pathname]
  })
  return { ...urls, ...Object.fromEntries(movedUrls) }
}

/** Whichever endpoint an RP calls first must be among these: the OP may refuse that call, and no other follows. */
const moved = (metadata: Claims, context: SharedContext): Claims => ({
  ...withMovedUrls(metadata, context),
  mtls_endpoint_aliases:
    metadata.mtls_endpoint_aliases && withMovedUrls(membersOf(metadata.mtls_endpoint_aliases), context),
})

const isMoved = ({ url }: OpEvent): boolean => url.includes(`${MOVED_PATH}/`)

async function loginWithCalls(stage: Stage): Promise<{ session: Session; calls: OpEvent[] }> {
  const { visitor, session } = await afterLogin(stage)
  return {
    session,
    calls: [...visitor.login.log.since(), ...stage.sharedEvents()].filter(isMovable),
  }
}

/** The document is the only place that names the moved endpoints, so a call to one proves that it was used. */
const ignoresDocument: Scenario = async (stage) => {
  const { session, calls } = await loginWithCalls(stage)
  const used = calls.find(isMoved)
  if (used) return accepted(`The RP called the ${used.endpoint} endpoint that the document names.`)
  return rejected(`The RP called no endpoint that the document names. ${session.summary}`)
}

const ignored: CaseOptions = {
  scenario: afterRestart(ignoresDocument),
  // An RP with endpoints of its own calls none of the document's, whatever its issuer.
  twin: { change: 'new URLs for its endpoints', fault: { discovery: moved }, mayBeRefused: true },
}

const followsDocument: Scenario = async (stage) => {
  const { session, calls } = await loginWithCalls(stage)
  const stale = calls.find((call) => !isMoved(call))
  return stale ? rejected(`The RP called the ${stale.endpoint} endpoint at its old URL.`) : bySession(session)
}

const usesTenant =
  (name: string): Scenario =>
  async (stage) => {
    const issuer = tenantIssuer(stage.op.issuer, name)
    const started = await stage.restart({ issuer })
    const session = started ? (await afterLogin(stage)).session : undefined
    // Resolving a relative URL against the issuer loses its last segment, and still shows that it was taken.
    const underTenant = new RegExp(`${TENANTS_PATH}/(${name}|\\.well-known)`)
    if (!stage.sharedEvents().some(({ url }) => underTenant.test(url))) {
      return { skip: 'Applies when the RP finds the discovery document by OIDC_ISSUER.' }
    }
    return session ? bySession(session) : rejected(`The RP did not start with the issuer ${issuer}.`)
  }

const documentUrl = openid('Discovery 4.1', 'openid-connect-discovery-1_0', 'ProviderConfigurationRequest')

export const discoveryIssuer = defineRule({
  id: 'discovery/issuer',
  title: "Uses the discovery document, and only its own issuer's",
  finding: "Does not go by its own issuer's discovery document",
  level: 'must',
  spec: openid('Discovery 4.3', 'openid-connect-discovery-1_0', 'ProviderConfigurationValidation'),
  risk: 'One OP poses as another, or logins fail when the OP moves an endpoint.',
  fix: "Require that the document's issuer equals the configured one exactly, and take every endpoint from the document.",
  note: 'An issuer that is a bare origin is the same URL with and without a final slash, and has the same discovery document. So that difference is only a may there, though the letter of 4.3 forbids it.',
  needs: [needs.readsAfresh('discovery')],
  ratings: { otherwise: low("Nobody, unless the issuer's own URL serves such a document.") },
  cases: {
    mismatch: refuses(
      'the document names another issuer',
      { discovery: (metadata, context) => ({ ...moved(metadata, context), issuer: context.tenant('other') }) },
      ignored,
    ),
    'mismatch-by-slash': refuses(
      'the issuer of the document differs by a final slash',
      { discovery: (metadata, context) => ({ ...moved(metadata, context), issuer: withOtherSlash(context.issuer) }) },
      { ...ignored, level: 'may', raised: { issuerPath: 'must' } },
    ),
    missing: refuses(
      'the document has no issuer',
      { discovery: (metadata, context) => ({ ...moved(metadata, context), issuer: undefined }) },
      ignored,
    ),
    // An RP may also be configured with endpoints of its own, so this is no must.
    'moved-endpoints': accepts(
      'the document names new URLs for every endpoint',
      { discovery: moved },
      {
        level: 'should',
        raised: { fapi2: 'must' },
        scenario: afterRestart(followsDocument),
      },
    ),
    'trailing-slash': accepts(
      'the issuer has a path that ends in a slash',
      {},
      {
        needs: [needs.restart],
        exclusive: true,
        scenario: usesTenant(SLASHED_TENANT),
        spec: documentUrl,
      },
    ),
    'tenant-path': accepts(
      "the issuer is a tenant's, with a path",
      {},
      { needs: [needs.restart], exclusive: true, scenario: usesTenant('acme'), spec: documentUrl },
    ),
  },
})
