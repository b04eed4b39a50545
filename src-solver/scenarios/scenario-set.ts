/**
 * Scenarios as rows. A row holds the load at each of `busIds`, then the available output of each renewable unit in
 * `unitRows` (gen rows, from 1), in MW. A bus that is not listed has a certain load.
 */
export interface ScenarioSet {
  busIds: number[]
  unitRows: number[]
  probability: Float64Array
  valuesMw: Float64Array
}

export function scenarioWidth(set: ScenarioSet): number {
  return set.busIds.length + set.unitRows.length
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
