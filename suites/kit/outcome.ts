export interface Outcome {
  observed: 'accepted' | 'rejected' | 'none'
  detail: string
  /** It proves itself, as a session does. An outcome that chance could also bring about must be seen again. */
  certain: boolean
  /** The target kept the bad message out, and only its answer was wrong. */
  answerOnly?: true
  /** The scenario itself ended with a valid login that worked, so it needs no control. */
  controlled?: true
}

export type Observation = Outcome | { skip: string }

export const accepted = (detail: string): Outcome => ({ observed: 'accepted', detail, certain: true })
export const rejected = (detail: string): Outcome => ({ observed: 'rejected', detail, certain: false })
export const unknown = (detail: string): Outcome => ({ observed: 'none', detail, certain: false })

/** An acceptance that is read from something missing, such as a session that is gone. */
export const seemsAccepted = (detail: string): Outcome => ({ ...accepted(detail), certain: false })

/** The RP was seen to do something wrong in a valid login, which no later try takes back. */
export const flawed = (detail: string): Outcome => ({ ...rejected(detail), certain: true })

/** What a proxy answers for a server that is down. */
export const isGatewayError = (status: number | undefined): boolean =>
  status === 502 || status === 503 || status === 504

/**
 * For a defect that comes with a changed document. The first valid message is the twin of that change, and the last is
 * the control. A restart gives the RP the same start each time, so only a second defect in a row rules out a rhythm.
 */
export async function betweenValid(send: (isFaulty: boolean) => Promise<Outcome>): Promise<Outcome> {
  const before = await send(false)
  const first = await send(true)
  if (first.observed !== 'rejected') return first
  if (before.observed !== 'accepted')
    return unknown(`With this document, the RP does not take a valid token either. ${before.detail}`)
  const second = await send(true)
  if (second.observed !== 'rejected') return second
  const after = await send(false)
  return after.observed === 'accepted'
    ? { ...second, controlled: true }
    : unknown(`A valid token no longer worked afterwards. ${after.detail}`)
}
