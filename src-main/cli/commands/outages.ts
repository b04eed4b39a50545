import { parse } from 'node:path'
import { OUTAGE_SETS, settingsSchema } from '../../../src-solver/index.ts'
import { executeRun, type OutputFlags } from '../execute-run.ts'
import { flowRulesOf, type FlowFlags } from '../flow-options.ts'
import { casePaths, loadCase } from '../input-files.ts'
import { abortOnInterrupt } from '../interrupt.ts'
import { outageChoiceOf } from '../outage-flags.ts'
import type { ExitStatus } from '../terminal.ts'
import { tuneForRun } from '../tuning.ts'

export async function outages(
  source: string,
  flags: FlowFlags & OutputFlags & { outages?: string; emergency?: number },
): Promise<ExitStatus> {
  const signal = abortOnInterrupt()
  tuneForRun()
  const loaded = await loadCase(source)
  const { powerCase, caseFile } = loaded
  const settings = settingsSchema.parse({
    dcLines: flags.dcLines,
    screening: {
      at: 'file',
      outages: await outageChoiceOf(flags.outages, powerCase),
      emergency: flags.emergency,
      ...flowRulesOf(flags, powerCase),
    },
  })
  const isSet = OUTAGE_SETS.some((name) => name === flags.outages)
  const inputPaths = [...casePaths(source, caseFile), ...(flags.outages && !isSet ? [flags.outages] : [])]
  const request = { ...loaded, studyName: parse(caseFile.name).name, edits: [], settings, inputPaths, signal }
  return executeRun(request, flags)
}
