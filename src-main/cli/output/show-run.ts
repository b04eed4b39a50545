import type { ExportedRun } from '../../export/run.ts'
import { print, printJson, tell, warn } from '../terminal.ts'
import { equipmentNames, namedJson, resultJson } from '../../../src-solver/index.ts'

/** The result on standard output; its warnings, and why it is not solved, on standard error. */
export async function showRun(run: ExportedRun, { json }: { json?: true }, extraFields: object = {}): Promise<void> {
  const { result } = run
  if (json) printJson({ ...namedJson(resultJson(result), run.powerCase), ...extraFields })
  else print(...(await import('./result-text.ts')).resultText(run))
  warn(result.warnings)
  if (result.status !== 'optimal')
    tell(`${result.status}: ${equipmentNames(run.powerCase).spelledOut(result.message ?? 'there is no schedule.')}`)
}
