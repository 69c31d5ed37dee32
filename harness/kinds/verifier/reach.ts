import type { Reach } from '../../../mock-op/wallet/wallet.ts'
import { isGatewayError } from '../../../suites/kit/outcome.ts'
import { isLoopback } from '../../config/target.ts'
import { isWebUrl, NoAnswer, placeOf } from '../../drivers/driver.ts'
import { Throttled } from '../../site/throttling.ts'
import type { VerifierSite } from './site.ts'

const hostOf = (url: string): string | undefined => {
  const host = isWebUrl(url) ? URL.parse(url)?.hostname : undefined
  return host && isLoopback(host) ? 'loopback' : host
}

/** The hosts that the config names, on any port: a verifier's endpoints for wallets are often on another. */
export function reachOf({ app, target }: VerifierSite): Reach {
  const hosts =
    'request' in app ? [app.request.url, app.outcome.url ?? ''].flatMap((url) => hostOf(url) ?? []) : ['loopback']
  return {
    timeoutMs: target.timeoutsMs.page,
    check(url) {
      if (hosts.includes(hostOf(url) ?? '')) return
      throw new Error(
        `it names ${placeOf(url)}, and the wallet goes only to the hosts in "request" and "outcome". Set the verifier's public URL to the one that it is tested at.`,
      )
    },
    onAnswer({ method, url, status, error }) {
      const request = `${method} ${placeOf(url)}`
      if (error) throw new NoAnswer(`${request} failed: ${error}.`)
      if (status === 429) throw new Throttled(`${request} answered 429: the verifier is throttling.`)
      if (isGatewayError(status))
        throw new NoAnswer(`${request} answered ${status}, as a proxy does for an app that is down.`)
    },
  }
}
