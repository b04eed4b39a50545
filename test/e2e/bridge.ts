import type { Page } from '@playwright/test'
import { pack, unpack } from '../../src-main/api/codec.ts'
import { expect } from './support.ts'

/** Makes a request of the desktop app's study service as the views would, without going through them. */
export async function call(page: Page, name, args?) {
  const reply = await page.evaluate(
    async (message) => Array.from(await window.tielineBridge.request(Uint8Array.from(message))),
    Array.from(pack({ name, args })),
  )
  const { value, failure } = unpack(Uint8Array.from(reply))
  if (failure) throw new Error(failure.message)
  return value
}

export async function addStudy(page: Page, sample, settings) {
  const { id: studyId } = await call(page, 'importSample', { id: sample })
  await call(page, 'updateStudy', { studyId, change: { settings } })
  return studyId
}

/** Gives the run's summary once it has ended. */
export async function runToEnd(page: Page, studyId) {
  await call(page, 'startRun', { studyId })
  const latest = async () => (await call(page, 'getStudy', { studyId })).runs[0]
  await expect.poll(async () => (await latest()).status, { timeout: 90_000 }).not.toBe('running')
  return latest()
}
