// Run once by the build, to fill the code cache.
import { recordCode } from '../workers/code-cache.ts'

const save = recordCode()
void import('./training.ts').then(({ train }) => train(save))
