import { listOfBuses } from '../network/grid.ts'
import type { StudyResult } from './result.ts'

/** A price this near the penalty has reached it, for all that a distributed solve can tell. */
const REACHED = 1 - 1e-3

const SAME_OPTIMUM = 1e-4

/** What a planner must know beside a run's figures. */
export function resultWarnings(result: StudyResult): string[] {
  const warnings: string[] = []
  const { penalty, baseline, distributed, target } = result
  const dear = result.buses.filter((bus) => penalty !== null && bus.loadMw > 0 && bus.lmp >= REACHED * penalty)
  if (dear.length) {
    warnings.push(
      `The price reaches the penalty of ${penalty!.toFixed(2)} $/MWh at ${listOfBuses(dear.map(({ id }) => id))}, ` +
        'so the schedule sheds forecast load there. Raise the penalty if that load must be served.',
    )
  }
  if (result.status === 'optimal' && baseline && baseline.status !== 'optimal') {
    warnings.push(`There is no baseline to compare with. ${baseline.message}`)
  }
  if (distributed && distributed.status !== 'optimal')
    warnings.push(`The deterministic solve across regions failed. ${distributed.message}`)
  const excess = (distributed?.totalCost ?? NaN) - (baseline?.totalCost ?? NaN)
  if (excess > SAME_OPTIMUM * Math.abs(baseline?.totalCost ?? NaN)) {
    warnings.push(
      `Across regions the forecast costs ${excess.toFixed(2)} $/h more than centrally: the regions agreed on another local ` +
        'optimum, and may have done so for the schedule too. The newton method follows the central solve.',
    )
  }
  for (const [set, comparison] of [
    ['study’s', result.evaluation],
    ['fresh', result.outOfSample],
  ] as const) {
    for (const name of ['baseline', 'proposed'] as const) {
      if (!comparison?.[name].divergedCount) continue
      const { divergedCount, scenarioCount } = comparison[name]
      warnings.push(
        `The ${name} schedule’s power flow diverged in ${divergedCount} of the ${scenarioCount} ${set} scenarios. ` +
          'They count in its LOSP, but add nothing to its shortfall.',
      )
    }
  }
  for (const [name, figures] of [
    ['rule of thumb', result.recourseEvaluation?.baseline],
    ['recourse model', result.recourseEvaluation?.proposed],
  ] as const) {
    if (!figures?.unsolvedCount) continue
    warnings.push(
      `With the reserve of the ${name}, ${figures.unsolvedCount} of ${figures.scenarioCount} fresh scenarios had no feasible ` +
        'second stage, as when load falls below what the down reserve covers. They count as shedding, and are left out of the means.',
    )
  }
  if (target && !target.met)
    warnings.push('No penalty gave a schedule that was confirmed to meet the target LOSP. Keeping more scenarios may.')
  return warnings
}
