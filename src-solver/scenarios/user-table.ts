import { uniformFloat64 } from 'pure-rand/distribution/uniformFloat64'
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator'
import { InputError } from '../network/problems.ts'
import { sumOf } from '../network/quantities.ts'
import type { ScenarioSettings } from './settings.ts'
import { meanMw } from './geometry.ts'
import { checkScenarioSize, scenarioWidth, takeColumns, type ScenarioSet } from '../network/scenario-set.ts'
import type { UncertainLoad } from './loads.ts'
import { firstAtLeast } from './random.ts'
import type { Renewable } from './renewables.ts'
import { listBuses, listUnits } from '../network/wording.ts'

type UserTable = NonNullable<ScenarioSettings['scenarioTable']>

/** A table whose mean load is further than this share from the forecast may be for another case, or in other units. */
const SUSPECT_BIAS = 0.1

/** The user's table without the columns that the model has no place for. */
export function tableScenarios(
  table: UserTable,
  loads: UncertainLoad[],
  units: Renewable[],
): { all: ScenarioSet; warnings: string[] } {
  checkTable(table)
  const forecastMw = new Map(loads.map((load) => [load.bus, load.forecastMw]))
  const running = new Set(units.map(({ row }) => row))
  const busIds = table.busIds.filter((bus) => forecastMw.has(bus))
  const unitRows = table.unitRows.filter((row) => running.has(row))
  if (!busIds.length && !unitRows.length) {
    throw new InputError(`${table.name} has no column for a bus with positive load, or a running unit, of this case.`)
  }
  const used = [...table.busIds.map((bus) => forecastMw.has(bus)), ...table.unitRows.map((row) => running.has(row))]
  const valuesMw = used.every(Boolean) ? table.valuesMw : takeColumns(table, used)
  const total = sumOf(table.probability)
  const scaled = Math.abs(total - 1) > 1e-12 ? table.probability.map((p) => p / total) : table.probability
  const all = { busIds, unitRows, probability: scaled, valuesMw }

  const warnings = (table.notes ?? []).map((note) => `${table.name}: ${note}.`)
  const warnOf = (numbers: number[], list: (numbers: number[]) => string, text: string): void => {
    if (numbers.length) warnings.push(`${table.name}: ${text}: ${list(numbers)}.`)
  }
  warnOf(without(table.busIds, busIds), listBuses, 'columns are ignored where no positive load is in service')
  warnOf(without(table.unitRows, unitRows), listUnits, 'columns are ignored for units out of service')
  warnOf(without([...forecastMw.keys()], busIds), listBuses, 'loads without a column stay at their forecast')
  warnOf(without([...running], unitRows), listUnits, 'wind and solar units without a column stay at their forecast')
  if (Math.abs(total - 1) > 1e-4) {
    warnings.push(`${table.name}: the probabilities add up to ${Number(total.toPrecision(6))} and are scaled to 1.`)
  }
  const tableMw = sumOf(meanMw(all).subarray(0, busIds.length))
  const caseMw = sumOf(busIds.map((bus) => forecastMw.get(bus) ?? 0))
  if (Math.abs(tableMw - caseMw) > SUSPECT_BIAS * caseMw) {
    warnings.push(
      `${table.name}: its loads average ${tableMw.toFixed(1)} MW in all, against ${caseMw.toFixed(1)} MW at the same ` +
        "buses in the case. The baseline is scheduled for the case's load.",
    )
  }
  return { all, warnings }
}

function checkTable(table: UserTable): void {
  const { name, probability, valuesMw } = table
  checkScenarioSize(probability.length, scenarioWidth(table))
  if (valuesMw.length !== probability.length * scenarioWidth(table) || !valuesMw.every(Number.isFinite)) {
    throw new InputError(`${name} needs a number in every column of every scenario.`)
  }
  if (!probability.every((p) => p >= 0 && p < Infinity) || sumOf(probability) === 0) {
    throw new InputError(`${name} needs probabilities that are not negative, and at least one above zero.`)
  }
  if (new Set(table.busIds).size + new Set(table.unitRows).size < scenarioWidth(table)) {
    throw new InputError(`${name} has two columns for the same bus or unit.`)
  }
}

function without(numbers: number[], others: number[]): number[] {
  const excluded = new Set(others)
  return numbers.filter((number) => !excluded.has(number))
}

/**
 * New scenarios from a smoothed bootstrap of a table: m + √(1 − h²)·(x₀ − m) + h·(x₁ − x₂ + x₃ − x₄)/2, where m is the
 * table's mean and the x are rows drawn by probability. This has the table's mean and covariance at any h. With
 * h = n^(−1/5), n being the effective number of rows, a longer table keeps more of its own shape.
 */
export function resampleTable(
  table: ScenarioSet,
  units: Renewable[],
  count: number,
  generator: RandomGenerator,
): ScenarioSet {
  const x = table.valuesMw
  const width = scenarioWidth(table)
  const mean = meanMw(table)
  const { lowMw, highMw } = columnBounds(table, units)
  const h = Math.min(1, sumOf(table.probability.map((p) => p * p)) ** (1 / 5))
  const shrink = Math.sqrt(1 - h * h)
  let total = 0
  const cumulative = table.probability.map((p) => (total += p))
  const drawRow = (): number => width * firstAtLeast(cumulative, (1 - uniformFloat64(generator)) * total)
  const valuesMw = new Float64Array(count * width)
  for (let s = 0; s < count; s++) {
    const [r0, r1, r2, r3, r4] = Array.from({ length: 5 }, drawRow)
    for (let c = 0; c < width; c++) {
      const noise = (x[r1 + c] - x[r2 + c] + x[r3 + c] - x[r4 + c]) / 2
      const value = mean[c] + shrink * (x[r0 + c] - mean[c]) + h * noise
      valuesMw[s * width + c] = Math.min(Math.max(value, lowMw[c]), highMw[c])
    }
  }
  return { ...table, probability: new Float64Array(count).fill(1 / count), valuesMw }
}

/** Zero below and a unit's capacity above, each widened to whatever the table itself holds. */
function columnBounds(table: ScenarioSet, units: Renewable[]): { lowMw: Float64Array; highMw: Float64Array } {
  const width = scenarioWidth(table)
  const capacityMw = new Map(units.map((unit) => [unit.row, unit.capacityMw]))
  const lowMw = new Float64Array(width)
  const highMw = new Float64Array(width).fill(Infinity)
  table.unitRows.forEach((row, i) => (highMw[table.busIds.length + i] = capacityMw.get(row) ?? 0))
  table.valuesMw.forEach((value, at) => {
    lowMw[at % width] = Math.min(lowMw[at % width], value)
    highMw[at % width] = Math.max(highMw[at % width], value)
  })
  return { lowMw, highMw }
}
