import { join } from 'node:path'
import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { SetupError } from '../../base/setup-error.ts'
import { inMemory, parseDataFile } from '../files/data-file.ts'
import { scratch } from '../testing/cli.ts'
import { loadConfig, resolveConfig } from './load.ts'

const YAML = `name: Café
client:
  client_id: "007"
  client_secret: secret-of-the-shop
  redirect_uris: [http://127.0.0.1:3000/callback]
login:
  url: http://127.0.0.1:3000/login
`
const OBJECT = parseDataFile(YAML, 'a.yaml').value
const JSON_TEXT = JSON.stringify(OBJECT, null, 2)
const TS = `import { type Config, defineConfig } from 'oidc-gauntlet'\nconst config: Config = ${JSON_TEXT}\nexport default defineConfig(config)\n`

const load = (name, content) => loadConfig(join(scratch({ [name]: content }), name))
const essence = async (name, content) =>
  (await load(name, content)).targets.map(
    ({ directory: _, rules: __, calibrate: ___, preload: ____, ...target }) => target,
  )
const errorOf = (name, content) =>
  load(name, content).then(
    () => 'no error',
    (error) => (error instanceof SetupError ? error.message : error),
  )
const utf16 = (text) => Buffer.from(text, 'utf16le')

afterEach(() => vi.unstubAllEnvs())

describe.each([
  ['c.yaml', YAML],
  ['c.json', JSON_TEXT],
  ['c.ts', TS],
])('%s reads like the clean YAML', (name, text) => {
  test.each([
    ['as it is', text],
    ['with a byte-order mark', `\uFEFF${text}`],
    ['with CRLF', text.replaceAll('\n', '\r\n')],
    ['as UTF-16 LE', utf16(`\uFEFF${text}`)],
    ['as UTF-16 BE', utf16(`\uFEFF${text}`).swap16()],
    ['as UTF-16 with no mark', utf16(text)],
  ])('%s', async (_how, content) => {
    expect(await essence(name, content)).toEqual(await essence('c.yaml', YAML))
  })
})

test('JSON may have comments and trailing commas', async () => {
  const sloppy = `// ours\n${JSON_TEXT.replace('login"\n', 'login", /* here */\n')}`
  expect(await essence('c.json', sloppy)).toEqual(await essence('c.yaml', YAML))
})

test.each(['007', '1e3', '0x1F', '12345678901234567890123', '1.50'])(
  'the numeric client ID %s keeps its spelling',
  async (id) => {
    expect((await load('c.yaml', YAML.replace('"007"', id))).targets[0].client.client_id).toBe(id)
  },
)

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: these are the config's own variables
test('variables are filled in, and their values stay text', async () => {
  vi.stubEnv('SHOP_SECRET', 'a: "b" ${NOT_EXPANDED} $&')
  const text = YAML.replace('secret-of-the-shop', '${SHOP_SECRET}').replace('Café', () => '${NO_SUCH:-shop} $${x}')
  const [target] = (await load('c.yaml', `${text}start:\n  command: run \${SHOP_SECRET}\nworkers: \${NO_SUCH:-2}\n`))
    .targets
  expect(target).toMatchObject({
    name: 'shop ${x}',
    workers: 2,
    client: { client_secret: 'a: "b" ${NOT_EXPANDED} $&' },
    start: { command: 'run ${SHOP_SECRET}' },
  })
})

test.each([
  ['c.yaml', YAML.replace('login:', 'logn:'), /c\.yaml:6:1: "logn" is not a known key\. Did you mean "login"\?/],
  [
    'c.yaml',
    YAML.replace('redirect_uris', 'redirectUris'),
    /c\.yaml:5:3: "client\.redirectUris" is not a known key\. Did you mean "redirect_uris"\?/,
  ],
  ['c.yaml', `${YAML}  clik: a\n`, /c\.yaml:8:3: "login\.clik" is not a known key\. Did you mean "click"\?/],
  [
    'c.json',
    JSON_TEXT.replace('"url"', '"uri"'),
    /c\.json:11:5: "login\.uri" is not a known key\. Did you mean "url"\?/,
  ],
  ['c.ts', TS.replace('"name"', '"nam"'), /c\.ts:3: "nam" is not a known key\. Did you mean "name"\?/],
  ['c.yaml', YAML.replace(/login:.*/s, ''), /"login" is missing/],
  [
    'c.yaml',
    YAML.replace('http://127.0.0.1:3000/login', 'localhost:3000'),
    /c\.yaml:7:3: "login\.url" must be a URL that begins with http/,
  ],
  [
    'c.yaml',
    YAML.replace('secret-of-the-shop', '${NO_SUCH}'),
    /c\.yaml:4:3: .* needs the environment variable NO_SUCH/,
  ],
  ['c.yaml', `${YAML}levels:\n  id-token/isss: may\n`, /unknown ID "id-token\/isss"\. Did you mean "id-token\/iss"\?/],
  ['c.yaml', `${YAML}name: again\n`, /c\.yaml:8:1 is not valid YAML/],
  ['c.yaml', YAML.replace(': ', ':\u00a0'), /c\.yaml:1:1 .* no-break space/],
  ['c.json', '```json\n{}\n```', /c\.json:1:1 .* Markdown fence/],
  ['c.yaml', `${YAML}targets: [{}, {}]\n`, /Two targets are named "Café"/],
  [
    'c.yaml',
    YAML.replace('client:', 'client:\n  id_token_encrypted_response_alg: RSA-OAEP'),
    /needs the RP's public key in jwks or jwks_uri/,
  ],
  ['c.yaml', Buffer.from(YAML, 'latin1'), /c\.yaml:1 is not UTF-8 or UTF-16 text/],
  ['c.yaml', '', /must be a mapping/],
  ['c.yaml', `${YAML}#${'x'.repeat(2 ** 20)}`, /over the limit of 1 MiB/],
  ['c.json', '{"name": "a", "name": "b"}', /c\.json:1:15 repeats the key "name"/],
  ['c.json', '{"name" "a"}', /c\.json:1:9 is not valid JSON: colon expected/],
  ['c.json', '['.repeat(100_000), /nested too deeply/],
  ['c.ts', 'throw new Error("no luck")', /c\.ts could not be loaded: no luck/],
  ['c.ts', TS.replace('"name"', 'rules: [{ id: "Mine" }], "name"'), /"id" must be a suite and a name/],
])('a wrong %s is told where and why (%#)', async (name, content, message) => {
  expect(await errorOf(name, content)).toMatch(message)
})
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: end

test('the keys beside targets are defaults for each', async () => {
  const { targets } = await load(
    'c.yaml',
    `${YAML}targets:\n  - name: a\n  - name: b\n    issuer: http://localhost:1234/b\n`,
  )
  expect(targets.map(({ name, issuer, client }) => [name, issuer, client.client_id])).toEqual([
    ['a', 'http://localhost:9400', '007'],
    ['b', 'http://localhost:1234/b', '007'],
  ])
})

test.each([
  [{}, { host: 'localhost', port: 9400 }, undefined],
  [{ issuer: 'https://op.invalid' }, { host: '127.0.0.1', port: 443 }, { host: '127.0.0.1', port: 443 }],
  [
    { issuer: 'http://op.invalid:1', listen: '0.0.0.0:2' },
    { host: '0.0.0.0', port: 2 },
    { host: '127.0.0.1', port: 2 },
  ],
  [{ browserRoute: '[::1]:3' }, { host: 'localhost', port: 9400 }, { host: '::1', port: 3 }],
])('with %j the OP would listen on %j', (keys, listen, browserRoute) => {
  const [target] = resolveConfig(inMemory({ ...OBJECT, ...keys }, 'test'), '.').targets
  expect([target.listen, target.browserRoute]).toEqual([listen, browserRoute])
})

test('any damage to a config gives a config or a clear error', () => {
  const outcomeOf = (text, name) => {
    try {
      return resolveConfig(parseDataFile(text, name), '.').targets.length > 0
    } catch (error) {
      return error instanceof SetupError && error.message.startsWith(name)
    }
  }
  const spliced = fc.tuple(
    fc.constantFrom(['c.yaml', YAML], ['c.json', JSON_TEXT]),
    fc.nat(250),
    fc.nat(20),
    fc.string({ unit: fc.constantFrom(...'{}[]:,"\'&*!|>#-\n\t $a1é\0') }),
  )
  fc.assert(
    fc.property(spliced, ([[name, text], at, cut, insert]) =>
      outcomeOf(text.slice(0, at) + insert + text.slice(at + cut), name),
    ),
    { seed: 7, numRuns: 500 },
  )
  const keys = fc.constantFrom(
    'client',
    'start',
    'signedIn',
    'targets',
    'levels',
    'rules',
    'tls',
    'issuer',
    'listen',
    'timeouts',
    '__proto__',
  )
  fc.assert(
    fc.property(keys, fc.jsonValue(), (key, value) => outcomeOf(JSON.stringify({ ...OBJECT, [key]: value }), 'c.json')),
    { seed: 7, numRuns: 500 },
  )
})

test('a key of the whole run is sent from a target to the top', () => {
  expect(() => resolveConfig(inMemory({ targets: [{ profile: 'haip' }] }, 'test'), '.')).toThrow('move it to the top')
})

test('a key of another kind names that kind', () => {
  const config = inMemory({ holds: { url: 'http://127.0.0.1:1/' } }, 'test')
  expect(() => resolveConfig(config, '.')).toThrow('It goes with "kind: wallet"')
})
