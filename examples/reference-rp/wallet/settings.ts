import type { Settings } from '../settings.ts'

export interface WalletSettings extends Pick<Settings, 'port' | 'clientId' | 'request' | 'dpop' | 'caFile'> {
  /** The root of the issuers that it trusts. */
  trustAnchorFile: string
  /** It authenticates with a wallet attestation. */
  attests?: boolean
}
