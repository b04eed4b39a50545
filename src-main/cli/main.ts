import '../workers/code-cache.ts'
import { anticipateRun } from './short-run.ts'

const words = process.argv.slice(2)
anticipateRun(words)
void import('./run-command.ts').then(({ runCommand }) => runCommand(words.length ? words : ['open']))
