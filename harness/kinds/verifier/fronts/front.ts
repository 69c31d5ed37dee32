import type { Claims } from '../../../../mock-op/messages/messages.ts'
import type { Invocation } from '../../../../mock-op/wallet/request.ts'
import type { Source } from '../../../../suites/kit/verifier/stage.ts'
import type { Hop } from '../../../drivers/driver.ts'

/** What a verifier shows at one moment. */
export interface Sight {
  text: string
  /** Completes "Seen:". */
  summary: string
  /** A library says so itself. Of an app, the config's texts tell. */
  isApproved?: boolean
  /** Script may change it with no step of ours. */
  isScripted?: boolean
  /** It is waiting for the answer to a request of its own. */
  isBusy?: boolean
}

/** What `outcome.url` may refer to, beside the answer to `request`. */
export type Values = Record<'request' | 'redirect', Claims>

/** The side of a verifier that its user sees, for one request: its pages, its API, or the function of a library. */
export interface Front {
  readonly hops: Hop[]
  /** Throws when no request shows, in words that follow a colon. */
  begin(): Promise<{ invocation: Invocation; source: Source }>
  /** Gives it the response, where that is not posted. */
  handBack?(response: Claims): Promise<void>
  /** Follows a redirect of the wallet's. */
  comeBack(url: string): Promise<void>
  look(values: Values): Promise<Sight>
  offersQr?(): Promise<boolean>
  screenshot?(): Promise<string | undefined>
  trace?(): Promise<Uint8Array | undefined>
  close?(): Promise<void>
}
