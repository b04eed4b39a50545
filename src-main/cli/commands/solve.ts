import { parse } from 'node:path'
import type { CostFlags } from '../case-options.ts'
import { executeRun, type OutputFlags } from '../execute-run.ts'
import { caseOptionsOf, casePaths, loadCase } from '../input-files.ts'
import { abortOnInterrupt } from '../interrupt.ts'
import type { SettingsFlags } from '../options.ts'
import { certainRenewableWarnings, flagWarnings, settingsFromFlags, tablePaths } from '../settings-from-flags.ts'
import { warn, type ExitStatus } from '../terminal.ts'
import { tuneForRun } from '../tuning.ts'

export async function solve(source: string, flags: SettingsFlags & OutputFlags & CostFlags): Promise<ExitStatus> {
  const signal = abortOnInterrupt()
  tuneForRun()
  const loaded = await loadCase(source, await caseOptionsOf(flags))
  const settings = await settingsFromFlags(flags, loaded.powerCase)
  warn([...flagWarnings(flags, settings), ...certainRenewableWarnings(loaded.powerCase, settings)])
  const studyName = parse(loaded.caseFile.name).name
  const inputPaths = [
    ...casePaths(source, loaded.caseFile),
    ...tablePaths(flags),
    ...(flags.costs ? [flags.costs] : []),
  ]
  return executeRun({ ...loaded, studyName, edits: [], settings, inputPaths, signal }, flags)
}
