import type { Consensus } from './consensus.ts'

/** What one round of ADMM gives. */
export interface RoundUpdate {
  /** The next point, and its distance from the last, in the metric in which ADMM contracts. */
  image: Float64Array
  residual: Float64Array
  /** For each copy: the consensus multiplier, in $/h for each unit of the agreement. */
  multipliers: Float64Array
  /** The largest ρ·|z − z before|, for each unit of probability. */
  dualResidual: number
  /** Σ λ·(copy − z): to first order, the cost that the remaining disagreement hides. */
  hiddenCost: number
  /** For each agreement: the largest |copy − z|, and |z − z before|. */
  spread: Float64Array
  drift: Float64Array
}

/**
 * Consensus ADMM as a fixed-point iteration. Each region holds a copy of some agreements; the point has one entry for
 * each copy, √ρ·(z + λ/ρ). The multipliers of an agreement sum to zero, so z is the mean of its entries.
 */
export class AdmmState {
  readonly rhos: Float64Array
  /** For each copy, its agreement. A region's copies are adjacent, from `offsets[region]`. */
  private readonly agreementOf: Int32Array
  private readonly offsets: number[] = [0]
  private readonly consensus: Consensus

  constructor(consensus: Consensus, rho: number) {
    this.consensus = consensus
    this.agreementOf = Int32Array.from(consensus.regions.flatMap((region) => region.agreements))
    for (const region of consensus.regions) this.offsets.push(this.offsets.at(-1)! + region.agreements.length)
    this.rhos = Float64Array.from(consensus.agreements, ({ weight }) => rho * weight)
  }

  flatStart(): Float64Array {
    return this.eachCopy((_, k) => Math.sqrt(this.rhos[k]) * this.consensus.agreements[k].start)
  }

  /** Of an array by copy. */
  share(values: Float64Array, region: number): Float64Array {
    return values.slice(this.offsets[region], this.offsets[region + 1])
  }

  /** For each copy: z − λ/ρ, and ρ. */
  pulls(point: Float64Array): { targets: Float64Array; rhos: Float64Array } {
    const mean = this.means(point)
    return {
      targets: this.eachCopy((copy, k) => (2 * mean[k] - point[copy]) / Math.sqrt(this.rhos[k])),
      rhos: this.eachCopy((_, k) => this.rhos[k]),
    }
  }

  /** z ← mean of the copies, λ ← λ + ρ·(copy − z). `values` are the regions' boundary quantities. */
  update(point: Float64Array, values: Float64Array[]): RoundUpdate {
    const { regions, agreements } = this.consensus
    const features = regions.flatMap((region, r) =>
      region.features.map(({ quantities: [a, b], weights }) => weights[0] * values[r][a] + weights[1] * values[r][b]),
    )
    const copies = this.eachCopy((copy, k) => Math.sqrt(this.rhos[k]) * features[copy])
    const before = this.means(point)
    const after = this.means(copies)
    const residual = this.eachCopy((copy, k) => copies[copy] - before[k])
    const image = point.map((value, copy) => value + residual[copy])
    const multipliers = this.eachCopy((copy, k) => Math.sqrt(this.rhos[k]) * (image[copy] - after[k]))
    const drift = after.map((z, k) => Math.abs(z - before[k]) / Math.sqrt(this.rhos[k]))
    const spread = new Float64Array(agreements.length)
    let hiddenCost = 0
    this.agreementOf.forEach((k, copy) => {
      const offset = (copies[copy] - after[k]) / Math.sqrt(this.rhos[k])
      hiddenCost += multipliers[copy] * offset
      spread[k] = Math.max(spread[k], Math.abs(offset))
    })
    const dualResidual = drift.reduce(
      (most, change, k) => Math.max(most, (this.rhos[k] * change) / agreements[k].weight),
      0,
    )
    return { image, residual, multipliers, dualResidual, hiddenCost, spread, drift }
  }

  /** Multiplies each agreement's ρ by its factor, and returns the point with the same z and λ. */
  rescale(point: Float64Array, factors: ArrayLike<number>): Float64Array {
    const mean = this.means(point)
    this.rhos.forEach((rho, k) => (this.rhos[k] = rho * factors[k]))
    return this.eachCopy((copy, k) => mean[k] * Math.sqrt(factors[k]) + (point[copy] - mean[k]) / Math.sqrt(factors[k]))
  }

  private eachCopy(value: (copy: number, agreement: number) => number): Float64Array {
    return new Float64Array(this.agreementOf.length).map((_, copy) => value(copy, this.agreementOf[copy]))
  }

  private means(copies: Float64Array): Float64Array {
    const { agreements } = this.consensus
    const mean = new Float64Array(agreements.length)
    this.agreementOf.forEach((k, copy) => (mean[k] += copies[copy] / agreements[k].regions.length))
    return mean
  }
}
