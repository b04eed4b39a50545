import { dispatchCost, type Schedule } from '../../network/dispatch.ts'
import type { Network } from '../../network/network.ts'
import { deviationOf, Uncertainty } from '../../opf/uncertainty.ts'
import type { PowerFlow } from '../../powerflow/power-flow.ts'
import type { ScenarioSet } from '../../network/scenario-set.ts'
import { shareInterval } from '../common/verdict.ts'
import type { ScheduleEvaluation } from './spec.ts'
import { LimitSet, ViolationCount } from '../../powerflow/violations.ts'

/** Extra slack power under this, per unit, is the solvers' tolerance and no shortfall. */
const SLACK_NOISE_PU = 1e-5

export interface Judgement {
  scenarios: ScenarioSet
  penalty: number
  /** Also count the limits that the power flows violate. */
  violations: boolean
  onProgress?(done: number): void
}

/**
 * Judges a schedule by an AC power flow in each scenario, at the schedule's own generator P and V. Wind and solar give
 * their schedule or what is available, whichever is less.
 */
export function evaluateSchedule(
  network: Network,
  flow: PowerFlow,
  schedule: Schedule,
  judgement: Judgement,
): ScheduleEvaluation {
  const { scenarios, penalty, onProgress } = judgement
  const { baseMva } = network
  const { probability } = scenarios
  const count = judgement.violations
    ? new ViolationCount(new LimitSet(network, { reactive: 'unit', unlimitedRows: scenarios.unitRows }))
    : undefined
  const deviate = deviationOf(network, scenarios, schedule)
  const extraSlack = new Float64Array(probability.length)
  flow.solve(schedule)
  flow.solveEach(
    probability.length,
    (s, deviation) => {
      onProgress?.(s)
      deviate(s, deviation)
    },
    (s, state) => {
      extraSlack[s] = state?.imbalancePu ?? NaN
      if (state) count?.record(state, probability[s])
    },
  )
  const costs = {
    generationCost: dispatchCost(network, schedule),
    expectedShedMw: new Uncertainty(network, scenarios).expectedShed(schedule) * baseMva,
  }
  return {
    ...figuresOf(extraSlack, probability, { ...costs, penalty, baseMva }),
    violations: count?.list() ?? [],
  }
}

/** `extraSlack` is the slack power above the schedule, per unit, and NaN where the flow diverged. */
export function figuresOf(
  extraSlack: Float64Array,
  probability: Float64Array,
  {
    generationCost,
    expectedShedMw,
    penalty,
    baseMva,
  }: Record<'generationCost' | 'expectedShedMw' | 'penalty' | 'baseMva', number>,
): Omit<ScheduleEvaluation, 'violations'> {
  let lost = 0
  let shortfall = 0
  let squares = 0
  probability.forEach((weight, s) => {
    squares += weight ** 2
    if (!(extraSlack[s] <= SLACK_NOISE_PU)) lost += weight
    if (extraSlack[s] > SLACK_NOISE_PU) shortfall += weight * extraSlack[s]
  })
  const losp = Math.min(1, +lost.toPrecision(12))
  return {
    scenarioCount: extraSlack.length,
    generationCost,
    expectedShedMw,
    totalCost: generationCost + penalty * expectedShedMw,
    losp,
    lospInterval: shareInterval(losp, 1 / squares),
    shortfallMw: shortfall * baseMva,
    systemCost: generationCost + penalty * shortfall * baseMva,
    divergedCount: extraSlack.filter(Number.isNaN).length,
    extraSlackMw: extraSlack.map((extra) => extra * baseMva),
  }
}
