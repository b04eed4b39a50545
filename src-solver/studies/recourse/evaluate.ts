import { dispatchCost, reserveOf, type Schedule } from '../../network/dispatch.ts'
import type { Network, Range } from '../../network/network.ts'
import { sumOf } from '../../network/quantities.ts'
import type { ScenarioSet } from '../../network/scenario-set.ts'
import { netLoadsMw } from '../../scenarios/tails.ts'
import type { FirstStage, Redispatch } from './second-stage.ts'
import { NOISE_MW } from './shed-causes.ts'
import type { RecourseEvaluation, Shedding } from './spec.ts'

const RULE_OF_THUMB_DEVIATIONS = 3

/** The recourse model's first stage: each unit's reserve spans its outputs in all states. */
export function firstStageOf({ generators }: Network, states: Schedule[], renewableRows: number[]): FirstStage {
  const [schedule] = states
  const outputsOf = (g: number): number[] => states.map(({ generatorP }) => generatorP[g])
  const reach = (side: 'up' | 'down'): Float64Array =>
    Float64Array.from(generators, ({ row }, g) => (renewableRows.includes(row) ? 0 : reserveOf(outputsOf(g))[side]))
  return { schedule, up: reach('up'), down: reach('down') }
}

/** The standard deviation of total load less available wind and solar, per unit. */
function netLoadDeviation(set: ScenarioSet, baseMva: number): number {
  const totals = netLoadsMw(set)
  const mean = totals.reduce((sum, total, s) => sum + set.probability[s] * total, 0)
  return Math.sqrt(totals.reduce((sum, total, s) => sum + set.probability[s] * (total - mean) ** 2, 0)) / baseMva
}

/** The deterministic schedule, with reserve each way for three standard deviations, shared by each unit's room that way. */
export function ruleOfThumb({ generators, baseMva }: Network, schedule: Schedule, scenarios: ScenarioSet): FirstStage {
  const needed = RULE_OF_THUMB_DEVIATIONS * netLoadDeviation(scenarios, baseMva)
  const share = (roomOf: (range: Range, p: number) => number): Float64Array => {
    const room = schedule.generatorP.map((p, g) => {
      const { row, ramp, p: range } = generators[g]
      const own = Math.max(0, Math.min(ramp, roomOf(range, p)))
      return scenarios.unitRows.includes(row) ? 0 : own < Infinity ? own : needed
    })
    const total = room.reduce((sum, own) => sum + own, 0)
    return room.map((own) => (total > needed ? (own * needed) / total : own))
  }
  return { schedule, up: share((range, p) => range.max - p), down: share((range, p) => p - range.min) }
}

/** `stages` are those of equally likely scenarios. */
export function summariseRecourse(
  network: Network,
  stage: FirstStage,
  stages: (Redispatch | null)[],
  reservePrice: number,
): RecourseEvaluation {
  const solved = stages.filter((found) => found !== null)
  const mean = (figure: (found: Redispatch) => number): number => sumOf(solved, figure) / solved.length
  const [reserveUpMw, reserveDownMw] = [stage.up, stage.down].map((reserves) => sumOf(reserves) * network.baseMva)
  const reserveCost = reservePrice * (reserveUpMw + reserveDownMw)
  return {
    scenarioCount: stages.length,
    scheduleCost: dispatchCost(network, stage.schedule),
    reserveUpMw,
    reserveDownMw,
    reserveCost,
    expectedCost: reserveCost + mean(({ cost }) => cost),
    expectedUnservedMw: mean(({ unservedMw }) => unservedMw),
    sheddingProbability: stages.filter((found) => !found || found.sheds.length).length / stages.length,
    expectedSurplusMw: mean(({ surplusMw }) => surplusMw),
    surplusProbability: solved.filter(({ surplusMw }) => surplusMw > NOISE_MW).length / stages.length,
    unsolvedCount: stages.length - solved.length,
    shedding: sheddingIn(solved, stages.length),
  }
}

/** By bus and cause, the most first. */
function sheddingIn(solved: Redispatch[], scenarioCount: number): Shedding[] {
  const groups = new Map<string, Pick<Shedding, 'bus' | 'cause'> & { amountsMw: number[] }>()
  for (const { bus, cause, mw } of solved.flatMap(({ sheds }) => sheds)) {
    const key = JSON.stringify([bus, cause])
    if (!groups.has(key)) groups.set(key, { bus, cause, amountsMw: [] })
    groups.get(key)!.amountsMw.push(mw)
  }
  return Array.from(groups.values(), ({ bus, cause, amountsMw }) => ({
    bus,
    cause,
    probability: amountsMw.length / scenarioCount,
    expectedMw: amountsMw.reduce((a, b) => a + b) / solved.length,
    worstMw: amountsMw.reduce((a, b) => Math.max(a, b)),
  })).sort((a, b) => b.expectedMw - a.expectedMw)
}
