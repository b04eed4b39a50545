import { anticipateRun } from './short-run.ts'

const words = process.argv.slice(2)
anticipateRun(words)
const { runCommand } = await import('./run-command.ts')
await runCommand(words.length ? words : ['open'])
