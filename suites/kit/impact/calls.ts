import { critical, high } from './rating.ts'

export const forgedCall = critical('Anyone can call the API as any user, with a token of their own making.')

export const forgedCallIfListed = critical(
  "Anyone can call the API as any user, where the OP's discovery document lists that algorithm.",
)

export const byThief = high('Someone who has stolen a bound token can use it without its key.')
