import { writeFileSync } from 'node:fs'
import { generatedFiles, pathOf } from './generated/files.ts'

for (const [name, content] of Object.entries(generatedFiles())) writeFileSync(pathOf(name), content)
