// Run once by the build. It goes through the usual studies, and saves the code that they compiled: see code-cache.ts.
import { setFlagsFromString } from 'node:v8'
import { recordCode } from '../workers/code-cache.ts'

async function train(): Promise<void> {
  const save = recordCode()
  const { runCommand } = await import('./run-command.ts')
  await runCommand('solve ieee30 --scenarios 0 --method central --json'.split(' '))

  // A study's workers are in this thread too, so that what they compile is kept.
  const { readCase, runStudy, settingsSchema } = await import('../../src-solver/index.ts')
  const { readSample } = await import('../service/samples.ts')
  const { ownThreadWorker } = await import('../workers/own-thread-worker.ts')
  const { bytes, name } = readSample('ieee30')
  const settings = settingsSchema.parse({ method: 'newton' })
  await runStudy(readCase(bytes, name).powerCase, settings, { spawn: ownThreadWorker, parallelism: 1 })

  // A run loads some chunks before it sets its flags, and some after.
  save()
  const { RUN_FLAGS } = await import('./short-run.ts')
  setFlagsFromString(RUN_FLAGS)
  save()
}

void train()
