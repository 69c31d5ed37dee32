import type { Parts } from '../parts.ts'

/** Turns a correct RP into one with a bug. */
export type Flaw = (parts: Parts) => void

export type Flaws = Record<string, Flaw>

/** Puts another check or step in the place of one. `usual` is the one that was there. */
export const replace =
  <Part extends keyof Parts, Member extends keyof Parts[Part]>(
    part: Part,
    member: Member,
    by: (usual: Parts[Part][Member], parts: Parts) => Parts[Part][Member],
  ): Flaw =>
  (parts) => {
    const owner = parts[part]
    const usual = owner[member]
    owner[member] = by(typeof usual === 'function' ? usual.bind(owner) : usual, parts)
  }

/** Leaves a step out, or has a check say yes to everything. */
export const skip =
  <Part extends keyof Parts>(part: Part, ...members: (keyof Parts[Part])[]): Flaw =>
  (parts) => {
    for (const member of members) Object.assign(parts[part], { [member]: () => true })
  }

/** For a bug that shows in more than one place. */
export const together =
  (...flaws: Flaw[]): Flaw =>
  (parts) => {
    for (const flaw of flaws) flaw(parts)
  }
