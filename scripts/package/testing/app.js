// What `npm start` runs for the docs: one of the reference targets, with the settings that app.json holds.
import { readFileSync } from 'node:fs'

process.env.RP_SETTINGS = readFileSync('app.json', 'utf8')
await import('../../../dist/examples/reference-rp/main.js')
