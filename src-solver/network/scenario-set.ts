import { InputError } from './problems.ts'
import { formatNumber } from './quantities.ts'

export const MAX_SCENARIOS = 100_000
/** Scenarios × uncertain buses and units: 320 MB of values. */
export const MAX_SCENARIO_VALUES = 40_000_000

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

/** A copy of `valuesMw` with those columns alone that `isKept` marks. */
export function takeColumns({ probability, valuesMw }: ScenarioSet, isKept: boolean[]): Float64Array {
  const columns = [...isKept.keys()].filter((column) => isKept[column])
  const taken = new Float64Array(probability.length * columns.length)
  for (let first = 0, k = 0; k < taken.length; first += isKept.length)
    for (let c = 0; c < columns.length; c++) taken[k++] = valuesMw[first + columns[c]]
  return taken
}

export function checkScenarioSize(count: number, width: number, noun = 'scenarios'): void {
  if (count * width <= MAX_SCENARIO_VALUES) return
  throw new InputError(
    `${formatNumber(count, 0)} ${noun} of ${formatNumber(width, 0)} uncertain loads and units exceed the limit of ` +
      `${formatNumber(MAX_SCENARIO_VALUES, 0)} values. Use at most ${formatNumber(Math.floor(MAX_SCENARIO_VALUES / width), 0)} ${noun}.`,
  )
}
