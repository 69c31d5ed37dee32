import { execFileSync } from 'node:child_process'
import { chmodSync, rmSync } from 'node:fs'

// A file whose source is gone must not ship.
rmSync('dist', { recursive: true, force: true })
execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], { stdio: 'inherit' })
chmodSync('dist/harness/cli/main.js', 0o755)
