import { SetupError } from '../../base/setup-error.ts'
import type { ClientMetadata } from '../../mock-op/messages/client.ts'
import type { Site } from '../site/site.ts'

/** The flags of `init` that describe the target. */
export interface TargetFlags {
  clientId: string
  clientSecret: string
  start?: string
  loginUrl?: string
  click?: string[]
  signedInUrl?: string
  user?: string[]
  url?: string
  audience?: string
  scope?: string
}

export interface InitContext {
  /** The working folder, as seen from the config file. */
  cwd?: string
  /** Absent when there is no terminal. */
  ask?(question: string): Promise<string>
}

/** The kind's own keys of a config. */
export type OwnKeys = Record<string, unknown>

export interface Learned {
  /** They take the place of the draft's. */
  keys: OwnKeys
  /** What was found, in sentences. */
  findings: string[]
}

export interface Draft {
  /** Enough to start the target with. */
  keys: OwnKeys
  /** Where a target that is started by hand will answer. */
  url?: string
  /** It is told of an issuer and its root, and is nobody's client. */
  hasNoClient?: boolean
  /** Watches the target at work. `config` is the one that the site was opened with. */
  learn(site: Site, config: OwnKeys): Promise<Learned>
}

/** A kind's part of `init`. */
export type DraftConfig = (flags: TargetFlags, context: InitContext) => Promise<Draft>

/** A failure that other keys may mend. `init` starts over with them. */
export class TryOtherKeys extends SetupError {
  readonly keys: OwnKeys

  constructor(message: string, keys: OwnKeys) {
    super(message)
    this.keys = keys
  }
}

export const firstClient = ({ clientId, clientSecret }: TargetFlags, redirectUri: string): ClientMetadata => ({
  client_id: clientId,
  client_secret: clientSecret || undefined,
  redirect_uris: [redirectUri],
})

/** From `--user CLAIM=VALUE`, or from a bare email address. */
export function userOf({ user }: TargetFlags): Record<string, string> | undefined {
  const claimIn = (text: string): [string, string] => {
    const [, name = text.includes('@') ? 'email' : undefined, value = text] = /^(\w+)=(.*)$/s.exec(text) ?? []
    if (!name) throw new SetupError('--user takes an email address, or CLAIM=VALUE, such as sub=alice-1.')
    return [name, value]
  }
  return user && Object.fromEntries(user.map(claimIn))
}

/** A flag of another kind would be dropped in silence. */
export function refuseFlags(flags: TargetFlags, kind: string, ...names: (keyof TargetFlags)[]): void {
  const given = names
    .find((name) => flags[name] !== undefined)
    ?.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)
  if (given)
    throw new SetupError(`--${given} has no use with --kind ${kind}. Leave it out, or name the kind that you mean.`)
}
