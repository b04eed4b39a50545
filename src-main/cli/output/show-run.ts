import type { ExportedRun } from '../../export/run.ts'
import { print, printJson, tell, warn } from '../terminal.ts'
import { resultJson } from './result-json.ts'

/** The result on standard output; its warnings, and why it is not solved, on standard error. */
export async function showRun(run: ExportedRun, { json }: { json?: true }, extraFields: object = {}): Promise<void> {
  const { result } = run
  if (json) printJson({ ...resultJson(result), ...extraFields })
  else print(...(await import('./result-text.ts')).resultText(run))
  warn([...result.warnings, ...(result.unavailable ?? [])])
  if (result.status !== 'optimal') tell(`${result.status}: ${result.message ?? 'there is no schedule.'}`)
}
