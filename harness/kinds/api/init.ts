import { messageOf, SetupError } from '../../../base/setup-error.ts'
import type { Site } from '../../site/site.ts'
import { type DraftConfig, type Learned, type OwnKeys, refuseFlags, TryOtherKeys } from '../init.ts'
import { calibrateApi } from './testbed.ts'

const DEFAULT_AUDIENCE = 'https://api.example.com'

/** What to try next, by the API's own challenge where it gave one. */
function otherKeys(
  failure: string,
  { typ, scope, binding }: NonNullable<Site['target']['policy']['api']>,
): OwnKeys | undefined {
  const [, asked] = /insufficient_scope.*?\bscope="([^"]+)"/.exec(failure) ?? []
  if (asked && asked !== scope) return { scope: asked }
  if (!binding && /answered 40[01]: DPoP\b/i.test(failure)) return { binding: 'dpop' }
  return typ === 'JWT' || !failure.includes('answered 401') ? undefined : { typ: 'JWT' }
}

async function learn(site: Site): Promise<Learned> {
  const { api } = site.target.policy
  if (!api) throw new Error('the target is not an API')
  await calibrateApi(site, api).catch((error) => {
    const keys = error instanceof SetupError && otherKeys(error.message, api)
    throw keys ? new TryOtherKeys(messageOf(error), keys) : error
  })
  const form = [`of the type ${api.typ}`, `for ${api.audience}`, api.scope && `with the scope ${api.scope}`]
  return {
    keys: {},
    findings: [`${api.url} takes a token ${form.filter(Boolean).join(', ')}.`, 'It refuses a call with no token.'],
  }
}

export const draftApiConfig: DraftConfig = async (flags, { ask, cwd }) => {
  refuseFlags(flags, 'api', 'click', 'signedInUrl', 'user')
  const { start, scope, audience = DEFAULT_AUDIENCE } = flags
  const url = flags.url ?? flags.loginUrl ?? (await ask?.('Which URL of the API needs a token? (http://...)'))
  if (!url)
    throw new SetupError('init --kind api needs --url, a URL that takes a token, such as http://127.0.0.1:3000/orders.')
  return {
    keys: { url, audience, scope, start: start === undefined ? undefined : { command: start, cwd } },
    url,
    learn,
  }
}
