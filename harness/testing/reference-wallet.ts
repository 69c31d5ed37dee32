import { STATE } from '../../base/testing/paths.ts'
import { freePorts } from '../../base/testing/ports.ts'
import { startReferenceWallet } from '../../examples/reference-rp/start.ts'

/** A config for the reference wallet, run inside this process. */
export async function walletConfig(settings, config, routes) {
  const [opPort, port] = await freePorts(2)
  const origin = `http://127.0.0.1:${port}`
  return {
    origin,
    config: {
      name: 'reference',
      kind: 'wallet',
      stateDir: STATE,
      issuer: `http://localhost:${opPort}`,
      start: (credentials) => startReferenceWallet({ port, ...credentials, ...settings }, { routes }),
      offer: { url: `${origin}/offers`, body: 'offer={offer}&tx_code={tx_code}' },
      holds: { url: `${origin}/credentials` },
      ...(typeof config === 'function' ? config(origin, opPort) : config),
    },
  }
}
