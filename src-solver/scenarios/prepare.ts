import { GEN, rowOf, type PowerCase } from '../network/case.ts'
import type { ScenarioSettings } from './settings.ts'
import { momentWarnings } from './forecast-error.ts'
import { checkScenarioLimits, keptCount, MAX_CLUSTERS } from './limits.ts'
import { checkScenarioSize, scenarioWidth, type ScenarioSet } from '../network/scenario-set.ts'
import { checkSigmas, uncertainLoads } from './loads.ts'
import { generatorFor } from './random.ts'
import { describeReduction, reduceScenarios, type ReducedScenarios, type StudyScenarios } from './reduction.ts'
import { markingWarnings, renewableUnits } from './renewables.ts'
import { sampleScenarios } from './sampling.ts'
import { resampleTable, tableScenarios } from './user-table.ts'

// Every function here takes the case as the user gave it, not the one that `applyForecasts` returns.

/** Part of every generator's key, so that no fresh stream repeats the study's own draws. */
const PURPOSE = { study: 0, fresh: 1 } as const

export interface ScenarioSelection extends ReducedScenarios {
  warnings: string[]
}

/** All that a solve needs: the study's scenarios, and those that the reduction keeps. */
export function selectScenarios(powerCase: PowerCase, settings: ScenarioSettings): ScenarioSelection {
  checkScenarioLimits(powerCase, settings)
  const { all, warnings } = studyScenarios(powerCase, settings)
  if (Math.min(settings.clusters, keptCount(all.probability.length, settings)) > MAX_CLUSTERS) {
    warnings.push(`The scenarios are grouped into ${MAX_CLUSTERS} clusters, the most that Tieline forms.`)
  }
  return { ...reduceScenarios(all, settings), warnings }
}

/** Adds the chart data to a selection: clusters, distances and principal components. */
export function describeScenarios(selection: ReducedScenarios, settings: ScenarioSettings): StudyScenarios {
  return { all: selection.all, reduction: describeReduction(selection, settings) }
}

export function studyScenarios(
  powerCase: PowerCase,
  settings: ScenarioSettings,
): { all: ScenarioSet; warnings: string[] } {
  const loads = uncertainLoads(powerCase, settings)
  const units = renewableUnits(powerCase, settings)
  const warnings = markingWarnings(settings, units)
  if (settings.scenarioTable) {
    const table = tableScenarios(settings.scenarioTable, loads, units)
    if (shapesSampling(settings)) {
      warnings.push(`The scenarios come from ${settings.scenarioTable.name}, so the sampling settings are not used.`)
    }
    return { all: table.all, warnings: [...warnings, ...table.warnings] }
  }
  warnings.push(...checkSigmas(powerCase, settings, loads), ...momentWarnings(units))
  if (!loads.length && !units.length) warnings.push('No bus has a positive load, so nothing is uncertain.')
  const plan = { ...settings.uncertainty, count: settings.scenarios, key: [settings.seed, PURPOSE.study, 0] }
  return { all: sampleScenarios(loads, units, plan), warnings }
}

function shapesSampling({ uncertainty }: ScenarioSettings): boolean {
  const { sampling, sigmaByArea, sigmaByBus, correlationWithinArea } = uncertainty
  return sampling !== 'random' || sigmaByArea.length > 0 || sigmaByBus.length > 0 || correlationWithinArea > 0
}

/**
 * Scenarios with the study's columns, independent of the study's own and of any other `stream`. They are never a Latin
 * hypercube, because a binomial interval holds for independent draws.
 */
export function freshScenarios(
  powerCase: PowerCase,
  settings: ScenarioSettings,
  count: number,
  stream: number,
): ScenarioSet {
  const loads = uncertainLoads(powerCase, settings)
  const units = renewableUnits(powerCase, settings)
  const key = [settings.seed, PURPOSE.fresh, stream]
  const table = settings.scenarioTable && tableScenarios(settings.scenarioTable, loads, units).all
  checkScenarioSize(count, table ? scenarioWidth(table) : loads.length + units.length, 'fresh scenarios')
  if (table) return resampleTable(table, units, count, generatorFor(...key))
  return sampleScenarios(loads, units, { ...settings.uncertainty, sampling: 'random', count, key })
}

/** What a planner must be told beside any figure that comes from `freshScenarios`. */
export function freshScenarioWarnings({ scenarioTable }: ScenarioSettings): string[] {
  if (!scenarioTable) return []
  return [
    `The fresh scenarios are blended from the rows of ${scenarioTable.name}, with its means and correlations. They ` +
      'are no new observations, so figures and intervals from them hold only as far as that table is representative.',
  ]
}

/** The case with each wind and solar unit free to run from zero (curtailed) up to its forecast. */
export function applyForecasts(powerCase: PowerCase, settings: ScenarioSettings): PowerCase {
  const units = renewableUnits(powerCase, settings)
  if (!units.length) return powerCase
  const gen = { ...powerCase.gen, data: powerCase.gen.data.slice() }
  for (const { row, forecastMw } of units) {
    const values = rowOf(gen, row - 1)
    values[GEN.pMin] = 0
    values[GEN.pMax] = forecastMw
    values[GEN.pMw] = Math.min(Math.max(values[GEN.pMw], 0), forecastMw)
  }
  return { ...powerCase, gen }
}
