import { api } from './api/kind.ts'
import { ciba } from './ciba/kind.ts'
import { library } from './library/kind.ts'
import { native } from './native/kind.ts'
import { verifier } from './verifier/kind.ts'
import { wallet } from './wallet/kind.ts'
import { web } from './web/kind.ts'

/** Every kind of target. The first is the default. */
export const KINDS = [web, library, api, native, ciba, verifier, wallet] as const
