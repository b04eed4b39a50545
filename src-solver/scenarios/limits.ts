import { InputError } from '../network/problems.ts'

/** Scenarios × uncertain buses and units: 320 MB of values. */
export const MAX_SCENARIO_VALUES = 40_000_000
/** Scenarios × uncertain buses and units × scenarios kept: the work of finding every nearest kept scenario. */
export const MAX_REDUCTION_WORK = 20_000_000_000
export const MAX_CLUSTERS = 100

const grouped = (count: number): string => Math.floor(count).toLocaleString('en-US')

export function checkScenarioSize(count: number, width: number, noun = 'scenarios'): void {
  if (count * width <= MAX_SCENARIO_VALUES) return
  throw new InputError(
    `${grouped(count)} ${noun} of ${grouped(width)} uncertain loads and units exceed the limit of ` +
      `${grouped(MAX_SCENARIO_VALUES)} values. Use at most ${grouped(MAX_SCENARIO_VALUES / width)} ${noun}.`,
  )
}

export function checkReductionSize(count: number, width: number, keep: number): void {
  if (keep >= count || count * width * keep <= MAX_REDUCTION_WORK) return
  throw new InputError(
    `Reducing ${grouped(count)} scenarios of ${grouped(width)} uncertain loads and units to ${grouped(keep)} would ` +
      `take too long. Keep at most ${grouped(MAX_REDUCTION_WORK / (count * width))}, or keep all.`,
  )
}
