// Run once by the build, to fill the code cache.
import { setFlagsFromString } from 'node:v8'
import { recordCode } from '../workers/code-cache.ts'

async function train(): Promise<void> {
  const save = recordCode()
  const [{ RUN_FLAGS }, { runUsualStudies }] = await Promise.all([import('./short-run.ts'), import('./training.ts')])
  await runUsualStudies()
  // A run loads some chunks before it sets its flags, and some after.
  save()
  setFlagsFromString(RUN_FLAGS)
  save()
}

void train()
