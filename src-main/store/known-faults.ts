import type { StudyResult } from '../../src-solver/index.ts'

const UP_TO_0_2_1 = /^0\.(1\.\d+|2\.[01])$/

/** A stored result, with a warning of what the version that made it is known to have got wrong. */
export function withKnownFaults(result: StudyResult, version: string): StudyResult {
  if (result.method !== 'newton' || result.status !== 'optimal' || !UP_TO_0_2_1.test(version)) return result
  const warning =
    `Tieline ${version} made this run. Its shadow prices may be wrong or missing for voltage limits at the ends of tie ` +
    'lines, and for the limits of DC ties. Run the study again before you act on them.'
  return { ...result, warnings: [...result.warnings, warning] }
}
