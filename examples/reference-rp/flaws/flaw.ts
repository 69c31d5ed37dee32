import type { Parts } from '../parts.ts'
import type { VerifierParts } from '../verifier/parts.ts'
import type { WalletParts } from '../wallet/parts.ts'

/** Turns a correct RP into one with a bug. */
export type Flaw<Of = Parts> = (parts: Of) => void

export type Flaws<Of = Parts> = Record<string, Flaw<Of>>

export type VerifierFlaws = Flaws<VerifierParts>

const toolsFor = <Of extends Record<keyof Of, object>>() => ({
  /** Puts another check or step in the place of one. `usual` is the one that was there. */
  replace:
    <Part extends keyof Of, Member extends keyof Of[Part]>(
      part: Part,
      member: Member,
      by: (usual: Of[Part][Member], parts: Of) => Of[Part][Member],
    ): Flaw<Of> =>
    (parts) => {
      const owner = parts[part]
      const usual = owner[member]
      owner[member] = by(typeof usual === 'function' ? usual.bind(owner) : usual, parts)
    },

  /** Leaves a step out, or has a check say yes to everything. */
  skip:
    <Part extends keyof Of>(part: Part, ...members: (keyof Of[Part])[]): Flaw<Of> =>
    (parts) => {
      for (const member of members) Object.assign(parts[part], { [member]: () => true })
    },

  /** For a bug that shows in more than one place. */
  together:
    (...flaws: Flaw<Of>[]): Flaw<Of> =>
    (parts) => {
      for (const flaw of flaws) flaw(parts)
    },
})

export const { replace, skip, together } = toolsFor<Parts>()

export const forVerifier = toolsFor<VerifierParts>()

export const forWallet = toolsFor<WalletParts>()
