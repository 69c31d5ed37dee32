import { randomBytes } from 'node:crypto'
import type { Params } from '../../mock-op/messages/messages.ts'
import { opUrl, ROUTES } from '../../mock-op/provider/urls.ts'
import { issuerForResource } from '../../mock-op/provider/webfinger.ts'
import { accepted, rejected, unknown } from '../kit/outcome.ts'
import * as needs from '../kit/rp/needs.ts'
import { accepts, type Case, defineRule } from '../kit/rp/rules.ts'
import { afterLogin } from '../kit/rp/scenarios/login.ts'
import { bySession, type Scenario } from '../kit/rp/stage.ts'
import { core, openid } from '../kit/specs.ts'

function missingGrantType({ response_types = 'code', grant_types = 'authorization_code' }: Params): string | undefined {
  const required = [
    ...(response_types.includes('code') ? ['authorization_code'] : []),
    ...(response_types.includes('token') ? ['implicit'] : []),
  ]
  return required.find((grant) => !grant_types.split(',').includes(grant))
}

const registers: Scenario = async (stage) => {
  await stage.restart()
  const { session } = await afterLogin(stage)
  const request = stage.sharedEvents().findLast(({ endpoint }) => endpoint === 'registration') ?? stage.rp.registration
  if (!request)
    return unknown('The RP sent no registration request. If it stored an earlier registration, remove that.')
  if (request.error) return rejected(`The OP refused the registration with ${request.error}.`)
  const missing = missingGrantType(request.params)
  return missing
    ? rejected(`The grant_types of the registration lack ${missing}, which its response_types need.`)
    : bySession(session)
}

function byWebfinger(
  description: string,
  identifier: (user: string, issuer: URL) => { typed: string; resource: string },
): Case {
  const scenario: Scenario = async (stage) => {
    // A new user each time, so that no cache has the answer.
    const { typed, resource } = identifier(`user${randomBytes(4).toString('hex')}`, new URL(stage.op.issuer))
    const visitor = await stage.visitor()
    await visitor.open(stage.rp.policy.webfingerUrl?.replace('{identifier}', encodeURIComponent(typed)) ?? '')
    const events = stage.sharedEvents()
    const query = events.find(({ endpoint }) => endpoint === 'webfinger')?.params
    if (!query)
      return unknown(
        'The RP sent no WebFinger request. Check "webfingerUrl", and that the RP can reach the OP by https.',
      )
    if (query.resource !== resource)
      return rejected(`The resource parameter is ${JSON.stringify(query.resource)}, not ${JSON.stringify(resource)}.`)
    const document = opUrl(issuerForResource(stage.op.issuer, resource), ROUTES.discovery)
    const followed = events.some(({ url }) => new URL(url).pathname === new URL(document).pathname)
    return followed
      ? accepted('The RP fetched the discovery document of the issuer in the answer.')
      : rejected('The RP did not fetch the discovery document of the issuer in the answer.')
  }
  return accepts(
    description,
    {},
    {
      exclusive: true,
      scenario,
      needs: [needs.need(({ policy }) => policy.webfingerUrl, 'Applies when the config has webfingerUrl.')],
    },
  )
}

const startsOnRequest: Scenario = async (stage) => {
  const { op, rp } = stage
  const visitor = await stage.visitor()
  const url = new URL(rp.client.initiate_login_uri ?? '')
  url.searchParams.set('iss', op.issuer)
  url.searchParams.set('login_hint', visitor.login.persona.email)
  await visitor.open(url.href)
  return bySession(await visitor.session())
}

export const dynamic = defineRule({
  id: 'registration/dynamic',
  title: 'Finds an OP, registers with it, and takes a login from a third party',
  finding: 'Fails to find an OP, to register, or to take a login from a third party',
  level: 'must',
  spec: openid('Registration 3', 'openid-connect-registration-1_0', 'ClientRegistration'),
  risk: 'Users cannot bring an OP of their own, or cannot start from its portal.',
  fix: 'Register the grant types that your response types need, normalise identifiers as Discovery 2.1 says, and follow Core 4 at the initiate_login_uri.',
  cases: {
    register: accepts(
      'the RP registers itself, and then logs in',
      {},
      {
        needs: [
          needs.need(
            ({ features }) => features.dynamicRegistration,
            'Applies when the config has dynamicRegistration: true.',
          ),
          needs.restart,
        ],
        exclusive: true,
        scenario: registers,
      },
    ),
    'webfinger-acct': byWebfinger('the user types an acct: identifier', (user, { host }) => ({
      typed: `acct:${user}@${host}`,
      resource: `acct:${user}@${host}`,
    })),
    'webfinger-url': byWebfinger('the user types a URL, with a fragment that must be dropped', (user, { origin }) => ({
      typed: `${origin}/${user}#me`,
      resource: `${origin}/${user}`,
    })),
    'third-party-login': accepts(
      'a third party sends the browser to the initiate_login_uri',
      {},
      { needs: [needs.registers('initiate_login_uri')], scenario: startsOnRequest, spec: core('4') },
    ),
  },
})
