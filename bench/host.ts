// How long the study service keeps its thread, which in the desktop app is the main process, from anything else.
import { readFileSync } from 'node:fs'
import { monitorEventLoopDelay } from 'node:perf_hooks'
import { setTimeout as sleep } from 'node:timers/promises'
import { pack, unpack } from '../src-main/api/codec.ts'
import type { RunSummary } from '../src-main/api/contract.ts'
import { StudyService } from '../src-main/service/study-service.ts'
import { nodeWorkerHost } from '../src-main/workers/node-worker-host.ts'
import { taskThread } from '../src-main/workers/task-thread.ts'
import { scratchFolder } from '../test/support/scratch.ts'
import { sharedPath } from '../test/support/shared.ts'

const name = process.argv[2] ?? 'pglib_opf_case10000_goc.m'
const file = { name, bytes: readFileSync(sharedPath('cases', 'pglib', name)) }
const userDataFolder = scratchFolder()
const service = await StudyService.start({ userDataFolder, workers: nodeWorkerHost(), tasks: taskThread() })
const ended = new Promise<RunSummary>((resolve) => {
  service.subscribe((event) => event.kind === 'run-ended' && resolve(event.run))
})

const ask = (request: string, args: object): Promise<Uint8Array> => service.answer(pack({ name: request, args }))

async function measure(step: string, work: () => Promise<Uint8Array>): Promise<void> {
  const delay = monitorEventLoopDelay({ resolution: 1 })
  delay.enable()
  await sleep(5)
  const start = performance.now()
  const reply = await work()
  const seconds = (performance.now() - start) / 1000
  await sleep(5)
  delay.disable()
  const { failure } = unpack(reply) as { failure?: { message: string } }
  if (failure) throw new Error(failure.message)
  console.log(`| ${step} | ${seconds.toFixed(2)} | ${(delay.max / 1e6).toFixed(0)} |`)
}

console.log(`| Request on ${name} | Seconds | Longest stall, ms |\n|---|--:|--:|`)
const regions = { kind: 'count', count: 2 }
await measure('Import', () => ask('importCase', { file }))
await measure('Preview 2 regions', () => ask('previewRegions', { studyId: 1, regions }))
await ask('updateStudy', { studyId: 1, change: { settings: { regions, freshScenarios: 0 } } })
await measure('Run and save', async () => {
  const reply = await ask('startRun', { studyId: 1 })
  const { status, message } = await ended
  if (status !== 'optimal') throw new Error(message)
  return reply
})
await measure('Load the run', () => ask('getRun', { runId: 1 }))
await measure('Export the workbook', () => ask('exportRun', { runId: 1, format: 'xlsx' }))
await service.close()
