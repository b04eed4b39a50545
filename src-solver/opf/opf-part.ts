import { marginalCostAt } from '../network/cost-curve.ts'
import type { Network } from '../network/network.ts'
import type { PartOperations } from '../nlp/part-protocol.ts'
import { NlpPart } from '../nlp/part.ts'
import { middleOf } from './generators.ts'
import type { ElementTables, Model } from './model.ts'
import { readResult, readTotals, type ModelResult, type Totals } from './read-result.ts'
import { startSecurity } from './security.ts'

/** A weighted sum of marginal costs, in $/h for each per unit. Samples add up across regions. */
export interface PriceSample {
  sum: number
  weight: number
}

export interface OpfOperations extends PartOperations {
  priceSample(): PriceSample
  /** What the chords of long cost curves still cost, in $/h. */
  curveGap(): number
  refineCurves(): void
  revise(tables: ElementTables): void
  totals(): Totals
}

/** So that one unit with no real limit does not set the price level alone. Per unit. */
const LARGEST_WEIGHT = 20

export function priceSampleOf({ generators }: Network): PriceSample {
  const sample = { sum: 0, weight: 0 }
  for (const { p, costP } of generators) {
    const weight = Math.min(p.max - p.min, LARGEST_WEIGHT)
    sample.sum += weight * Math.abs(marginalCostAt(costP, Math.min(middleOf(p), Math.max(p.min, LARGEST_WEIGHT))))
    sample.weight += weight
  }
  return sample
}

/** The mean marginal cost at mid output; 1 where nothing has a cost. */
export function typicalPrice(samples: PriceSample[]): number {
  const sum = samples.reduce((total, sample) => total + sample.sum, 0)
  return sum > 0 ? sum / samples.reduce((total, sample) => total + sample.weight, 0) : 1
}

/** A model of a network, or of one region of it, under the interior-point method. */
export class OpfPart extends NlpPart implements OpfOperations {
  readonly model: Model

  constructor(model: Model) {
    super(model.nlp)
    this.model = model
  }

  /** Prepares a warm start from the solution of a model that differs from this one in its security terms alone. */
  inherit(earlier: OpfPart): void {
    const { security } = this.model
    const { variables, rows } = security!.base
    const { multipliers } = this.derivatives
    this.x.set(earlier.x.subarray(0, variables))
    multipliers.set(earlier.derivatives.multipliers.subarray(0, rows))
    this.derivatives.costWeight = earlier.derivatives.costWeight
    startSecurity(security!, this)
  }

  priceSample(): PriceSample {
    const { sum, weight } = priceSampleOf(this.model.network)
    return { sum: sum * (this.model.security?.terms.priceLevel ?? 1), weight }
  }

  curveGap(): number {
    return this.model.segments.reduce((sum, segments) => sum + segments.gap(this.x, this.rowPrice), 0)
  }

  refineCurves(): void {
    for (const segments of this.model.segments) segments.refine(this.nlp, this.x, this.rowPrice)
  }

  revise(tables: ElementTables): void {
    this.model.revise!(this.nlp, tables)
  }

  /** Gives the paper's model another penalty, in $/MWh. */
  reprice(penalty: number): void {
    const { model, nlp } = this
    model.penalty = penalty
    for (const segments of model.penalised!) segments.reweigh(nlp, penalty * model.network.baseMva)
  }

  totals(): Totals {
    return readTotals(this.model, this.x)
  }

  result(): ModelResult {
    return readResult(this.model, this)
  }

  private readonly rowPrice = (row: number): number => this.derivatives.multipliers[row] / this.derivatives.costWeight
}
