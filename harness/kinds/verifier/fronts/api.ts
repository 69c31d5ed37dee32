import { type Hop, placeOf } from '../../../drivers/driver.ts'
import { AppClient, jsonMembers, quoted } from '../../../site/app-client.ts'
import type { AppConfig } from '../keys.ts'
import type { Front, Sight, Values } from './front.ts'
import { requestIn, requestInLinks, requestInText } from './request-links.ts'

/** A verifier with an API, which is asked for a request and then for its outcome. */
export class ApiFront implements Front {
  readonly #config: AppConfig
  readonly #client: AppClient

  constructor(config: AppConfig, limitMs: number) {
    this.#config = config
    this.#client = new AppClient({}, limitMs)
  }

  get hops(): Hop[] {
    return this.#client.hops
  }

  async begin(): ReturnType<Front['begin']> {
    const { request } = this.#config
    const { status, headers, body } = await this.#client.call(request)
    this.#client.values.answer = jsonMembers(body)
    const params = requestIn(headers.location ?? '') ?? requestInLinks(body) ?? requestInText(body)
    if (params) return { source: 'answer', invocation: { params } }
    throw new Error(
      `its answer has no URL for a wallet, and no client_id with a request_uri or a request.\nSeen: ${placeOf(request.url)} answered ${status} and said ${quoted(body)}.`,
    )
  }

  /** Where `outcome.url` takes the response code, the redirect URI is a page of some front end's. */
  async comeBack(url: string): Promise<void> {
    if (!this.#config.outcome.url?.includes('{redirect.')) await this.#client.call({ url, method: 'GET' })
  }

  async look(values: Values): Promise<Sight> {
    const { request, outcome } = this.#config
    Object.assign(this.#client.values, values)
    // Without a redirect there is no response code, and the API is asked with none.
    const url = this.#client
      .filled(outcome.url ?? '', encodeURIComponent)
      .replace(/[\w-]+=\{redirect\.\w+\}&?|\{redirect\.\w+\}/g, '')
    const { status, body } = await this.#client.call({ url, method: 'GET', headers: request.headers })
    return { text: body, summary: `${placeOf(url)} answered ${status} and said ${quoted(body)}` }
  }
}
