import type { ScenarioSettings } from './settings.ts'
import { gatherRows } from './geometry.ts'
import { redistribute } from './kantorovich.ts'
import { keptCount, MAX_CLUSTERS } from './limits.ts'
import { principalComponents } from './principal-components.ts'
import { rankScenarios, type Ranking } from './ranking.ts'
import { scenarioWidth, type ScenarioSet } from '../network/scenario-set.ts'

/** Values that the distance curve may visit. It bounds how far beyond the number kept the curve goes. */
const CURVE_WORK = 100_000_000
/** The curve has every count up to this, and then steps of 5%. */
const CURVE_DETAIL = 100

type ReductionSettings = Pick<ScenarioSettings, 'keep' | 'clusters'>

export interface ReducedScenarios {
  all: ScenarioSet
  /** The very object `all` where nothing is dropped. */
  kept: ScenarioSet
  /** Ascending, in the order of the rows of `kept`. */
  keptIndices: number[]
  /** Absent where nothing is dropped. */
  ranking?: Ranking
}

function rank(all: ScenarioSet, settings: ReductionSettings): Ranking {
  return rankScenarios(all, Math.min(settings.clusters, keptCount(all.probability.length, settings), MAX_CLUSTERS))
}

export function reduceScenarios(all: ScenarioSet, settings: ReductionSettings): ReducedScenarios {
  const keep = keptCount(all.probability.length, settings)
  if (keep === all.probability.length) return { all, kept: all, keptIndices: Array.from(all.probability.keys()) }
  const ranking = rank(all, settings)
  const keptIndices = Array.from(ranking.order.slice(0, keep).sort())
  const { probability } = redistribute(all, keptIndices)
  return { all, kept: { ...all, probability, valuesMw: gatherRows(all, keptIndices) }, keptIndices, ranking }
}

/** The chart data of a reduction. The solve needs none of it. */
export function describeReduction(reduced: ReducedScenarios, settings: ReductionSettings): Reduction {
  const { all, kept, keptIndices } = reduced
  const { clusters, clusterCount, order } = reduced.ranking ?? rank(all, settings)
  const keep = keptIndices.length
  const affordable = Math.floor(CURVE_WORK / (all.probability.length * Math.max(1, scenarioWidth(all))))
  const reach = Math.max(affordable, 2 * clusterCount, reduced.ranking ? keep + Math.min(keep, CURVE_DETAIL) : 0)
  const { distancesMw } = redistribute(all, order.subarray(0, reach))
  const counts = new Set([keep, distancesMw.length])
  for (let k = clusterCount; k < distancesMw.length; k = k < CURVE_DETAIL ? k + 1 : Math.ceil(1.05 * k)) counts.add(k)
  const distanceMw = (count: number): number => (count < order.length ? distancesMw[count - 1] : 0)
  return {
    keptIndices,
    keptProbability: Array.from(kept.probability),
    clusters,
    kantorovichMw: distanceMw(keep),
    distanceByKept: [...counts].sort((a, b) => a - b).map((k) => ({ kept: k, kantorovichMw: distanceMw(k) })),
    projection: principalComponents(all),
  }
}

/** For a model that reduces nothing: every scenario is kept, and there is nothing to chart. */
export function unreduced(all: ScenarioSet): StudyScenarios {
  const none = new Float64Array()
  const reduction: Reduction = {
    ...{ keptIndices: [...all.probability.keys()], keptProbability: [...all.probability] },
    ...{ clusters: new Int32Array(all.probability.length), kantorovichMw: 0, distanceByKept: [] },
    projection: { x: none, y: none, explained: [0, 0] },
  }
  return { all, reduction }
}

/** What the reduction did. Scenario indices count from 0 into the unreduced set. */
export interface Reduction {
  keptIndices: number[]
  keptProbability: number[]
  /** The cluster of each unreduced scenario, from 0. */
  clusters: Int32Array
  kantorovichMw: number
  distanceByKept: { kept: number; kantorovichMw: number }[]
  /** The first two principal components of each unreduced scenario, and each one's share of the variance. */
  projection: { x: Float64Array; y: Float64Array; explained: [number, number] }
}

export interface StudyScenarios {
  all: ScenarioSet
  reduction: Reduction
}
