import type { Comparison } from '../common/result.ts'
import type { ScheduleEvaluation } from './spec.ts'

/**
 * A power flow that diverges adds nothing to the mean shortfall. Where that leaves it at zero, or most diverge, it is
 * unknown, and so is the system cost.
 */
export function knownFigures(evaluation: ScheduleEvaluation): ScheduleEvaluation {
  const { divergedCount, scenarioCount, shortfallMw } = evaluation
  const unknown = divergedCount > 0 && (shortfallMw === 0 || 2 * divergedCount > scenarioCount)
  return unknown ? { ...evaluation, shortfallMw: NaN, systemCost: NaN } : evaluation
}

export function knownSet(set?: Comparison<ScheduleEvaluation>): Comparison<ScheduleEvaluation> | undefined {
  return set && { baseline: knownFigures(set.baseline), proposed: knownFigures(set.proposed) }
}
