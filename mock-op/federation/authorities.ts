import type { JwtDraft } from '../messages/messages.ts'
import type { Exchange, Handler } from '../provider/exchange.ts'
import { ROUTES, TENANTS_PATH } from '../provider/urls.ts'
import type { Login } from '../state/login.ts'
import { seal } from '../tokens/seal.ts'
import { type Authority, authorityId, FEDERATION_PATH, federationKey, isAuthority, SUPERIORS } from './entities.ts'
import { serveStatement, statementDraft } from './statements.ts'

const REQUEST = new RegExp(`^${FEDERATION_PATH}/(?:([\\w-]+)/)??([\\w-]+)(/fetch|/list|${ROUTES.entityConfiguration})$`)

export const superiorsOfOp = (login?: Login): Authority[] => login?.fault.settings?.superiors ?? ['anchor']

const plainly = async (draft: JwtDraft): Promise<string | undefined> => (await seal(draft)).token

async function configurationOf(exchange: Exchange, name: Authority, branch?: string): Promise<string | undefined> {
  const { issuer, keys, branches } = exchange.core
  const id = authorityId(issuer, name, branch)
  const key = await federationKey(keys, name)
  const hints = SUPERIORS[name].map((superior) => authorityId(issuer, superior, branch))
  const federation_entity = { federation_fetch_endpoint: `${id}/fetch`, federation_list_endpoint: `${id}/list` }
  const claims = { iss: id, sub: id, jwks: { keys: [key.jwk] }, metadata: { federation_entity } }
  const draft = statementDraft({ ...claims, authority_hints: hints.length > 0 ? hints : undefined }, key)
  exchange.login = branches.loginOf(id)
  return name === 'anchor' ? exchange.sendDraft('anchorConfiguration', draft) : plainly(draft)
}

async function statementBy(
  exchange: Exchange,
  name: Authority,
  sub: string,
  branch?: string,
): Promise<string | undefined> {
  const { issuer, keys, branches, client, member } = exchange.core
  const about = async (jwks: unknown): Promise<JwtDraft> =>
    statementDraft({ iss: authorityId(issuer, name, branch), sub, jwks }, await federationKey(keys, name))
  const aboutOwn = async (entity: Authority | 'op'): Promise<JwtDraft> =>
    about({ keys: [(await federationKey(keys, entity)).jwk] })
  if (sub === client.client_id)
    return name === 'anchor' ? plainly(await about((await member.admitted()).jwks)) : undefined
  exchange.login = branches.loginOf(sub)
  if (sub === issuer || sub.startsWith(`${new URL(issuer).origin}${TENANTS_PATH}/`)) {
    // The other anchor takes anyone.
    const isSuperior = name === 'other-anchor' || superiorsOfOp(exchange.login).includes(name)
    return isSuperior ? exchange.sendDraft('opStatement', await aboutOwn('op')) : undefined
  }
  const [subject = '', itsBranch] = sub.split('/').reverse()
  const isSubordinate = isAuthority(subject) && SUPERIORS[subject].includes(name)
  if (!isSubordinate || sub !== authorityId(issuer, subject, itsBranch)) return undefined
  const draft = await aboutOwn(subject)
  return subject === 'intermediate' ? exchange.sendDraft('intermediateStatement', draft) : plainly(draft)
}

/** The anchors and the intermediates. */
export const authorities: Handler = async (ctx, exchange) => {
  const { issuer, client } = exchange.core
  const [, branch, name = '', resource] = REQUEST.exec(ctx.path) ?? []
  if (!isAuthority(name)) return serveStatement(ctx, undefined)
  if (resource === '/fetch')
    return serveStatement(ctx, await statementBy(exchange, name, String(ctx.query.sub), branch))
  if (resource !== '/list') return serveStatement(ctx, await configurationOf(exchange, name, branch))
  const members = { openid_provider: issuer, openid_relying_party: client.client_id }
  const { entity_type: types = Object.keys(members) } = ctx.query
  ctx.body = Object.entries(members).flatMap(([type, id]) => (name === 'anchor' && types.includes(type) ? id : []))
}
