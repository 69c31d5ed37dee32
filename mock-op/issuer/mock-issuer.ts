import type { Middleware } from 'koa'
import { messageOf } from '../../base/setup-error.ts'
import type { Fault } from '../messages/messages.ts'
import { newEvent, type OpEvent } from '../state/events.ts'
import type { Persona } from '../state/personas.ts'
import { type Call, type IssuerSetup, Refusal, refuseUnless } from './call.ts'
import { Issuance } from './issuance.ts'
import type { Grant } from './messages.ts'
import { offerLink } from './offer.ts'
import { type Destination, destinationOf } from './routes.ts'

async function answer(call: Call, { route, isAppended }: Destination): Promise<void> {
  const { ctx, issuance, event } = call
  try {
    const isHidden = isAppended && issuance.settings.hasOneMetadataUrl
    refuseUnless(route && !isHidden, 'not_found', 'There is nothing at this path', 404)
    const [, method, endpoint] = route
    refuseUnless(ctx.method === method, 'invalid_request', `The method must be ${method}`, 405)
    await endpoint(call)
  } catch (thrown) {
    const { error, message, status } =
      thrown instanceof Refusal ? thrown : new Refusal('invalid_request', messageOf(thrown))
    // Nothing that was recorded has left.
    event.sent = []
    event.error = `${error}: ${message}`
    ctx.status = status
    ctx.body = { error, error_description: message.replace(/[^ -~]|["\\]/g, "'") }
  }
}

/** An issuer of credentials under OpenID4VCI 1.0, with its own authorization server. */
export class MockIssuer {
  readonly setup: IssuerSetup
  readonly #origin: string
  readonly #issuances = new Map<string, Issuance>()

  constructor(origin: string, setup: IssuerSetup) {
    this.#origin = origin
    this.setup = setup
  }

  open(persona: Persona, fault: Fault, grant: Grant): Issuance {
    const issuance = new Issuance(this.#origin, persona, fault, grant)
    this.#issuances.set(issuance.id, issuance)
    return issuance
  }

  close({ id }: Issuance): void {
    this.#issuances.delete(id)
  }

  /** The caller hands the link to the wallet, and then completes its event. */
  async offer(issuance: Issuance): Promise<{ link: string; event: OpEvent }> {
    const event = newEvent('other', 'OPEN', 'openid-credential-offer:offer')
    issuance.log.add(event)
    return { event, link: await offerLink({ ...this.setup, issuance, event }) }
  }

  middleware: Middleware = async (ctx, next) => {
    const destination = destinationOf(ctx.path)
    const issuance = destination && this.#issuances.get(destination.id)
    if (!destination || !issuance) return next()
    const event = newEvent(destination.route?.[0] ?? 'other', ctx.method, this.#origin + ctx.path)
    issuance.log.add(event)
    ctx.res.once('finish', () => {
      event.completed = true
    })
    ctx.set('cache-control', 'no-store')
    await answer({ ...this.setup, ctx, issuance, event, base: this.#origin + destination.basePath }, destination)
    event.status = ctx.status
  }
}
