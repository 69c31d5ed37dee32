import type { Trial } from './testbed.ts'

/** Tells which pieces of work had the target to themselves. */
export class Company {
  #underWay = 0
  #begun = 0

  async during<T>(work: () => Promise<T>): Promise<{ outcome: T; wasAlone: boolean }> {
    const hadCompany = this.#underWay++ > 0
    const number = ++this.#begun
    try {
      return { outcome: await work(), wasAlone: !hadCompany && this.#begun === number }
    } finally {
      this.#underWay--
    }
  }
}

/** Another case's "refused" must not stand under an acceptance. A try that showed nothing needs every hint. */
export function withOwnLog(trial: Trial, wasAlone: boolean): Trial {
  const { evidence, observation } = trial
  if (evidence.log.length === 0) return trial
  if (wasAlone) return { ...trial, evidence: { ...evidence, isOwnLog: true } }
  return 'observed' in observation && observation.observed === 'none'
    ? trial
    : { ...trial, evidence: { ...evidence, log: [] } }
}
