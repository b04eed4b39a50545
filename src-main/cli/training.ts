import { setFlagsFromString } from 'node:v8'
import { runStudy, settingsSchema } from '../../src-solver/index.ts'
import { ownThreadWorker } from '../workers/own-thread-worker.ts'
import { loadCase } from './input-files.ts'
import { runCommand } from './run-command.ts'
import { RUN_FLAGS } from './tuning.ts'

/** Calls the functions that most runs call. The study's workers are in this thread, so that theirs are compiled here too. */
export async function train(save: () => void): Promise<void> {
  await runCommand('solve ieee30 --scenarios 0 --method central --json'.split(' '))
  const { powerCase } = await loadCase('ieee30')
  await runStudy(powerCase, settingsSchema.parse({ method: 'newton', regions: { kind: 'count', count: 2 } }), {
    spawn: ownThreadWorker,
    parallelism: 1,
  })
  // A run loads some chunks before it sets its flags, and some after.
  save()
  setFlagsFromString(RUN_FLAGS)
  save()
}
