import { startSpareWorker } from '../workers/node-worker-host.ts'

const COMMANDS = ['solve', 'outages', 'rerun']

/** Whether this process was started for a run, and so may be tuned for one. */
export let isRunAnticipated = false

/**
 * For the commands that run a study. Its first worker then starts while the rest of the program is loaded, unless the
 * words look like a single solve, which needs none. A wrong guess costs time only.
 */
export function anticipateRun(words: string[]): void {
  const line = words.join(' ')
  const isSingleSolve = /--scenarios[ =]0( |$)/.test(line) && !line.includes('--secure')
  isRunAnticipated = COMMANDS.includes(words[0])
  if (isRunAnticipated && !isSingleSolve) startSpareWorker()
}
