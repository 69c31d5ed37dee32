import { freePorts } from '../../../../base/testing/ports.ts'
import { STATE, score } from '../../../testing/reference.ts'

export const command = `"${process.execPath}" "${import.meta.dirname}/app.js"`

export async function scoreApp(app, only, config = {}) {
  const [port] = await freePorts(1)
  return score(
    {
      kind: 'native',
      stateDir: STATE,
      issuer: `http://localhost:${port}`,
      client: { client_id: 'cli', redirect_uris: ['http://127.0.0.1:*/callback'] },
      start: { command, env: { APP: JSON.stringify(app) } },
      ...config,
    },
    { only, workers: 1 },
  )
}

export const TRUE_SCORE = { 'id-token/iss/wrong': 'pass', 'id-token/exp/past': 'fail', 'callback/state/wrong': 'pass' }
