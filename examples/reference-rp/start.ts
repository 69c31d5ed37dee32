import { readFileSync } from 'node:fs'
import { withFlaws, withVerifierFlaws, withWalletFlaws } from './flaws/all.ts'
import { assemble, connect, type Parts } from './parts.ts'
import type { Settings } from './settings.ts'
import type { VerifierParts } from './verifier/parts.ts'
import type { VerifierSettings } from './verifier/settings.ts'
import { assembleWallet, type WalletParts } from './wallet/parts.ts'
import type { WalletSettings } from './wallet/settings.ts'
import type { Routes } from './web/pages.ts'
import { serve } from './web/server.ts'

/** `flaws` names the bugs to have. */
type Setup<Of = Settings> = Of & { flaws?: string[] }

interface Extras<Of = Parts> {
  log?(line: string): void
  /** Replaces routes, to build an RP that behaves in another way around the same checks. */
  routes?(usual: Routes, parts: Of): Routes
}

type Stop = () => Promise<void>

export async function startReferenceRp({ flaws, ...settings }: Setup, { log, routes }: Extras = {}): Promise<Stop> {
  const parts = withFlaws(assemble(settings, log), flaws)
  parts.providers.assemble = (issuer) => withFlaws(assemble({ ...settings, issuer }, log), flaws)
  await connect(parts)
  const usual = { ...parts.login.routes(), ...parts.logout.routes(), ...parts.finding.routes() }
  return serve(settings.port, { ...usual, ...routes?.(usual, parts) })
}

export async function startReferenceCiba({ flaws, ...settings }: Setup, { log, routes }: Extras = {}): Promise<Stop> {
  const parts = withFlaws(assemble(settings, log), flaws)
  await connect(parts)
  const usual = parts.ciba.routes()
  const stop = await serve(settings.port, { ...usual, ...routes?.(usual, parts) })
  return () => {
    parts.polling.stopped.abort()
    return stop()
  }
}

export async function startReferenceApi({ flaws, ...settings }: Setup): Promise<Stop> {
  const parts = withFlaws(assemble(settings), flaws)
  await connect(parts)
  const { port, certFile, keyFile } = settings
  const tls =
    certFile && keyFile
      ? { cert: readFileSync(certFile), key: readFileSync(keyFile), requestCert: true, rejectUnauthorized: false }
      : undefined
  return serve(port, parts.api.routes(), tls)
}

export async function startReferenceVerifier(
  { flaws, ...settings }: Setup<VerifierSettings>,
  { log, routes }: Extras<VerifierParts> = {},
): Promise<Stop> {
  // On demand, so that the others start without CBOR.
  const { assembleVerifier } = await import('./verifier/parts.ts')
  const parts = withVerifierFlaws(assembleVerifier(settings, log), flaws)
  if (parts.settings.signsAs) await parts.signer.certificate()
  const usual = { ...parts.user.routes(), ...parts.wallet.routes() }
  return serve(settings.port, { ...usual, ...routes?.(usual, parts) })
}

export async function startReferenceWallet(
  { flaws, ...settings }: Setup<WalletSettings>,
  { log, routes }: Extras<WalletParts> = {},
): Promise<Stop> {
  const parts = withWalletFlaws(assembleWallet(settings, log), flaws)
  const usual = parts.wallet.routes()
  return serve(settings.port, { ...usual, ...routes?.(usual, parts) })
}
