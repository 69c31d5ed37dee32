import { stringify } from 'yaml'
import { isJsonFile } from '../files/data-file.ts'

const SCHEMA = './node_modules/oidc-gauntlet/schemas/config.schema.json'

/** The config as a file of the kind that its name says. */
export function configText(config: object, file: string): string {
  // What was learned from the RP must not be read back as a variable. A command is the shell's to read.
  const escaped = JSON.parse(JSON.stringify(config), (key, value) =>
    typeof value === 'string' && key !== 'command' ? value.replace(/\$\{(?!OIDC_LOGIN_DIR\})/g, () => '$${') : value,
  )
  if (isJsonFile(file)) return `${JSON.stringify({ $schema: SCHEMA, ...escaped }, null, 2)}\n`
  if (!/\.m?[jt]s$/.test(file))
    return `# yaml-language-server: $schema=${SCHEMA}\n${stringify(escaped, { lineWidth: 0 })}`
  return `import { defineConfig } from 'oidc-gauntlet'\n\nexport default defineConfig(${JSON.stringify(escaped, null, 2)})\n`
}
