import { countUpTo, type PiecewiseCurve } from '../network/cost-curve.ts'
import type { Schedule } from '../network/dispatch.ts'
import type { Network } from '../network/network.ts'
import { scenarioWidth, type ScenarioSet } from '../network/scenario-set.ts'

/** Fills in, in arrays at zero, how far a scenario's loads and units depart from a schedule. Per unit. */
export type Deviation = (scenario: number, into: { loadP: Float64Array; generatorP: Float64Array }) => void

/** Wind and solar give their schedule or what is available, whichever is less. */
export function deviationOf(
  network: Network,
  scenarios: ScenarioSet,
  schedule: Pick<Schedule, 'generatorP'>,
): Deviation {
  const uncertainty = new Uncertainty(network, scenarios)
  const { busColumn, unitColumn } = uncertainty
  const { valuesMw } = scenarios
  const { baseMva } = network
  const width = scenarioWidth(scenarios)
  const forecast = new Float64Array(network.buses.map((bus) => bus.loadP))
  const renewables = [...unitColumn.keys()].filter((g) => unitColumn[g] >= 0)
  return (s, { loadP, generatorP }) => {
    const first = s * width
    for (let i = 0; i < forecast.length; i++)
      if (busColumn[i] >= 0) loadP[i] = valuesMw[first + busColumn[i]] / baseMva - forecast[i]
    for (const g of renewables)
      generatorP[g] = Math.min(0, uncertainty.value(s, unitColumn[g]) - schedule.generatorP[g])
  }
}

/** A scenario set against a network: the column of each bus and generator, or −1 where it is certain. */
export class Uncertainty {
  readonly probability: Float64Array
  readonly busColumn: Int32Array
  readonly unitColumn: Int32Array
  private readonly valuesMw: Float64Array
  private readonly width: number
  private readonly baseMva: number

  constructor(network: Network, set: ScenarioSet) {
    const ofBus = new Map(set.busIds.map((id, column) => [id, column]))
    const ofUnit = new Map(set.unitRows.map((row, k) => [row, set.busIds.length + k]))
    this.busColumn = Int32Array.from(network.buses, (bus) => ofBus.get(bus.id) ?? -1)
    this.unitColumn = Int32Array.from(network.generators, (unit) => ofUnit.get(unit.row) ?? -1)
    this.probability = set.probability
    this.valuesMw = set.valuesMw
    this.width = scenarioWidth(set)
    this.baseMva = network.baseMva
  }

  /** Per unit. */
  value(scenario: number, column: number): number {
    return this.valuesMw[scenario * this.width + column] / this.baseMva
  }

  /** E[max(0, sign · (value − level))]: shed load with sign 1, and a unit's shortfall with sign −1. */
  expectedExcess(column: number, level: number, sign: 1 | -1): number {
    let sum = 0
    for (let s = 0; s < this.probability.length; s++)
      sum += this.probability[s] * Math.max(0, sign * (this.value(s, column) - level))
    return sum
  }

  /** The load that a schedule is expected to shed, with its wind and solar units' expected shortfall. Per unit. */
  expectedShed({ supply, generatorP }: Schedule): number {
    const sum = (levels: Float64Array, columns: Int32Array, sign: 1 | -1): number =>
      levels.reduce((total, level, k) => total + (columns[k] < 0 ? 0 : this.expectedExcess(columns[k], level, sign)), 0)
    return sum(supply, this.busColumn, 1) + sum(generatorP, this.unitColumn, -1)
  }

  /** `expectedExcess` as a curve in the level, from zero up. It has a corner at each value. */
  excessCurve(column: number, sign: 1 | -1): PiecewiseCurve {
    const { probability } = this
    const values = new Float64Array(probability.length)
    for (let s = 0; s < values.length; s++) values[s] = Math.max(0, this.value(s, column))
    const knots = distinct(values.toSorted())
    const mass = new Float64Array(knots.length)
    let total = 0
    for (let s = 0; s < values.length; s++) {
      mass[Math.max(0, countUpTo(knots, values[s]) - 1)] += probability[s]
      total += probability[s]
    }
    const heights = new Float64Array(knots.length)
    for (let k = sign > 0 ? knots.length - 1 : 0, beyond = 0, left = knots.length - 1; left > 0; left--, k -= sign) {
      beyond += mass[k]
      heights[k - sign] = heights[k] + beyond * Math.abs(knots[k] - knots[k - sign])
    }
    return {
      kind: 'piecewise',
      knots,
      values: heights,
      slopeBefore: sign > 0 ? -total : 0,
      slopeAfter: sign > 0 ? 0 : total,
    }
  }
}

/** Values nearer each other than this, per unit, make one corner. */
const SAME_VALUE = 1e-9

function distinct(sorted: Float64Array): Float64Array {
  let count = 1
  for (let k = 1; k < sorted.length; k++) if (sorted[k] - sorted[count - 1] > SAME_VALUE) sorted[count++] = sorted[k]
  return sorted.subarray(0, count)
}
