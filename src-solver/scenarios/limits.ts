import type { PowerCase } from '../network/case.ts'
import { InputError } from '../network/problems.ts'
import { formatNumber } from '../network/quantities.ts'
import { checkScenarioSize, scenarioWidth } from '../network/scenario-set.ts'
import { uncertainLoads } from './loads.ts'
import { renewableUnits } from './renewables.ts'
import type { ScenarioSettings } from './settings.ts'

/** Scenarios × uncertain buses and units × scenarios kept: the work of finding every nearest kept scenario. */
export const MAX_REDUCTION_WORK = 20_000_000_000
export const MAX_CLUSTERS = 100

export function checkReductionSize(count: number, width: number, keep: number): void {
  if (keep >= count || count * width * keep <= MAX_REDUCTION_WORK) return
  throw new InputError(
    `Reducing ${formatNumber(count, 0)} scenarios of ${formatNumber(width, 0)} uncertain loads and units to ${formatNumber(keep, 0)} would ` +
      `take too long. Keep at most ${formatNumber(Math.floor(MAX_REDUCTION_WORK / (count * width)), 0)}, or keep all.`,
  )
}

export function keptCount(count: number, { keep }: Pick<ScenarioSettings, 'keep'>): number {
  return keep === 'all' ? count : Math.min(keep, count)
}

/** Refuses a study whose scenarios would be too many, without drawing any. */
export function checkScenarioLimits(powerCase: PowerCase, settings: ScenarioSettings): void {
  const table = settings.scenarioTable
  const count = table ? table.probability.length : settings.scenarios
  if (count === 0) return
  const width = table
    ? scenarioWidth(table)
    : uncertainLoads(powerCase, settings).length + renewableUnits(powerCase, settings).length
  checkScenarioSize(count, width)
  checkReductionSize(count, width, keptCount(count, settings))
  if (settings.evaluate) checkScenarioSize(settings.freshScenarios, width, 'fresh scenarios')
}
