import { mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

const parent = realpathSync(mkdtempSync(join(tmpdir(), 'tieline-test-')))
process.on('exit', () => rmSync(parent, { recursive: true, force: true }))

/** A new folder outside the checkout, removed when the test file ends. */
export const scratchFolder = () => mkdtempSync(join(parent, 'scratch-'))
