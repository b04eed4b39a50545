import type {
  Comparison,
  RecourseEvaluation,
  ReductionCost,
  ScheduleEvaluation,
  TargetSearch,
} from '../study/evaluation-types.ts'
import type { StudyResult } from '../study/result.ts'
import type { SolveStatus } from '../study/solution.ts'
import { isStochastic } from './comparison.ts'
import { counted, formatInterval, formatPercent, formatQuantity } from './format.ts'
import { limitName, METHOD_NAMES } from './names.ts'

const NO_SCHEDULE: Record<Exclude<SolveStatus, 'optimal'>, string> = {
  infeasible: 'There is no schedule: the case is infeasible.',
  'not-converged': 'There is no schedule: the solver did not converge.',
  cancelled: 'There is no schedule: the run was cancelled.',
}

/** A relative difference that would print as 0.0%. */
const NEGLIGIBLE = 0.0005

/** The outcome of any run in one sentence. Where it is not optimal, `result.message` has the cause. */
export function comparisonSentence(result: StudyResult): string {
  if (result.status !== 'optimal') return NO_SCHEDULE[result.status]
  if (result.recourseEvaluation) return recourseSentence(result.recourseEvaluation)
  if (result.evaluation) return scheduleSentence(result.evaluation, result.outOfSample)
  const cost = formatQuantity(result.totalCost, '$/h')
  if (isStochastic(result)) {
    const scenarios = counted(result.scenarioCount, 'scenario')
    return `The schedule's expected cost is ${cost} on the ${scenarios} solved; it was not compared with the baseline.`
  }
  const centralCost = result.method === 'central' ? null : (result.baseline?.totalCost ?? null)
  if (centralCost === null) return `The cheapest dispatch for the forecast load costs ${cost}.`
  const central = formatQuantity(centralCost, '$/h')
  return `${METHOD_NAMES[result.method]} dispatches the forecast load for ${cost}, against ${central} by the central solve.`
}

/** The findings beyond the comparison, a sentence each: out of sample, violations, the target, the reduction. */
export function furtherSentences(result: StudyResult): string[] {
  if (result.status !== 'optimal') return []
  const { outOfSample, target, reductionCost } = result
  return [
    outOfSample && outOfSampleSentence(outOfSample),
    violationSentence(result),
    target && targetSentence(target),
    reductionCost && reductionSentence(reductionCost),
  ].filter((sentence) => sentence !== undefined)
}

export function outOfSampleSentence({ baseline, proposed }: Comparison): string {
  return (
    `On ${counted(proposed.scenarioCount, 'fresh scenario')} the schedule's LOSP is ${lospWithInterval(proposed)} ` +
    `and the baseline's ${lospWithInterval(baseline)}.`
  )
}

/** LOSP looks at slack power alone: a schedule can score well by it and still overload lines or units. */
export function violationSentence({ outOfSample, evaluation }: StudyResult): string | undefined {
  const violations = (outOfSample ?? evaluation)?.proposed.violations
  if (!violations?.length) return undefined
  const [worst] = violations
  const name = limitName(worst).replace(/^./, (letter) => letter.toLowerCase())
  return (
    `The schedule's power flows violate ${counted(violations.length, 'limit')}, which LOSP does not count` +
    `${violations.length > 1 ? '; most often' : ':'} the ${name}, in ${formatPercent(worst.probability)} of the ` +
    `${outOfSample ? 'fresh ' : ''}scenarios and by up to ${formatQuantity(worst.worstExcess, worst.unit)}` +
    (worst.unit.endsWith('.') ? '' : '.')
  )
}

export function targetSentence({ targetLosp, met, penalty, confirmation }: TargetSearch): string {
  return (
    `The target LOSP of ${formatPercent(targetLosp)} is ${met ? 'met' : 'not met'} at a penalty of ` +
    `${formatQuantity(penalty, '$/MWh')}: LOSP is ${lospWithInterval(confirmation)} on ` +
    `${counted(confirmation.scenarioCount, 'scenario')} that the search did not use.`
  )
}

export function reductionSentence({ reducedTotalCost, fullTotalCost }: ReductionCost): string {
  const { size, direction } = costChange(reducedTotalCost, fullTotalCost)
  const effect =
    direction === 0
      ? 'leaves the total cost as it is'
      : `${direction > 0 ? 'raises' : 'lowers'} the total cost by ${size}`
  return (
    `Reducing the scenarios ${effect}: ${formatQuantity(reducedTotalCost, '$/h')}, against ` +
    `${formatQuantity(fullTotalCost, '$/h')} when all are solved.`
  )
}

function scheduleSentence({ baseline, proposed }: Comparison, fresh?: Comparison): string {
  const total = costChange(proposed.totalCost, baseline.totalCost)
  const system = costChange(proposed.systemCost, baseline.systemCost)
  const joint = total.direction === system.direction ? 'and' : 'but'
  const caveat = baseline.divergedCount || proposed.divergedCount ? ' (which misses the power flows that diverged)' : ''
  const onFresh = fresh
    ? ` (${formatPercent(fresh.proposed.losp)} instead of ${formatPercent(fresh.baseline.losp)} on fresh ones)`
    : ''
  return (
    `Against the baseline, the schedule is ${describeChange(total)} by total cost ${joint} ` +
    `${describeChange(system)} by system cost${caveat}, and falls short of power in ${howOften(proposed.losp)} of the ` +
    `${counted(proposed.scenarioCount, 'scenario')}${insteadOf(proposed.losp, baseline.losp)}${onFresh}.`
  )
}

function recourseSentence({ baseline, proposed }: Comparison<RecourseEvaluation>): string {
  const change = costChange(proposed.expectedCost, baseline.expectedCost)
  // Means over different scenarios are not like for like.
  const caveat =
    baseline.unsolvedCount || proposed.unsolvedCount ? ' (over the scenarios that each can redispatch)' : ''
  return (
    `Against the rule of thumb, the two-stage schedule is ${describeChange(change)} by expected cost${caveat}, ` +
    `and sheds load in ${howOften(proposed.sheddingProbability)} of ${counted(proposed.scenarioCount, 'fresh scenario')}` +
    `${insteadOf(proposed.sheddingProbability, baseline.sheddingProbability)}.`
  )
}

interface CostChange {
  direction: number
  size: string
}

function costChange(cost: number, reference: number): CostChange {
  const difference = cost - reference
  const share = Math.abs(difference / reference)
  if (Math.abs(difference) < 0.005 || share < NEGLIGIBLE) return { direction: 0, size: '' }
  const size = reference > 0 ? formatPercent(share) : formatQuantity(Math.abs(difference), '$/h')
  return { direction: Math.sign(difference), size }
}

function describeChange({ direction, size }: CostChange): string {
  return direction === 0 ? 'about level' : `${size} ${direction < 0 ? 'cheaper' : 'dearer'}`
}

function howOften(probability: number): string {
  return probability === 0 ? 'none' : formatPercent(probability)
}

function insteadOf(probability: number, reference: number): string {
  return howOften(probability) === howOften(reference) ? ', as before' : ` instead of ${howOften(reference)}`
}

function lospWithInterval({ losp, lospInterval }: Pick<ScheduleEvaluation, 'losp' | 'lospInterval'>): string {
  return `${formatPercent(losp)} (95% interval ${formatInterval(lospInterval)})`
}
