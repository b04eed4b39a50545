import type { Generator, Network } from '../../network/network.ts'
import { isFirm, rangeOf } from './reserve-cost.ts'
import { ShareCost, type Market } from './share-cost.ts'

const MAX_STEPS = 40

/** Chooses the units' shares of the imbalance in each island. */
export class Shares {
  /** The shares if they went by range. Units that take none have zero. */
  readonly byRange: Float64Array
  private readonly generators: Generator[]
  private readonly islands: number[][]

  /** Wind, solar and dispatchable load take a share only in an island that has nothing else. */
  constructor(network: Network, islandOf: Int32Array, renewableRows: number[]) {
    const generators = (this.generators = network.generators)
    const weatherBound = new Set(renewableRows)
    this.byRange = new Float64Array(generators.length)
    this.islands = [...new Set(generators.map(({ bus }) => islandOf[bus]))].map((island) => {
      const all = [...generators.keys()].filter((g) => islandOf[generators[g].bus] === island)
      const movable = all.filter((g) => rangeOf(generators[g]) > 0)
      const firm = all.filter((g) => isFirm(generators[g], weatherBound))
      const units = [firm, movable, all].find((some) => some.length)!
      const total = units.reduce((sum, g) => sum + rangeOf(generators[g]), 0)
      for (const g of units) this.byRange[g] = total > 0 ? rangeOf(generators[g]) / total : 1 / units.length
      return units
    })
  }

  /** The shares of least cost, by projected gradients in the metric of the ranges, with Barzilai and Borwein's steps. */
  cheapest(market: Market): Float64Array {
    const { byRange } = this
    const cost = new ShareCost(this.generators, byRange, market)
    const caps = this.stretched(cost.ofUnits.caps)
    const pointAt = (wanted: Float64Array): { shares: Float64Array; cost: number; slope: Float64Array } => {
      const shares = this.project(wanted, caps)
      return { shares, ...cost.at(shares) }
    }
    let here = pointAt(market.shares)
    let best = here
    let step = 1 / (market.typicalPrice * cost.ofUnits.reserves.max.reduce((most, reserve) => Math.max(most, reserve)))
    for (let count = 0; count < MAX_STEPS && step > 0 && step < Infinity; count++) {
      const { shares, slope } = here
      here = pointAt(shares.map((share, g) => share - step * byRange[g] * slope[g]))
      if (here.cost < best.cost) best = here
      let [squares, curvature] = [0, 0]
      for (let g = 0; g < shares.length; g++) {
        const move = here.shares[g] - shares[g]
        squares += move && move ** 2 / byRange[g]
        curvature += move * (here.slope[g] - slope[g])
      }
      step = squares / curvature
    }
    return best.shares
  }

  /** Where an island's caps add up to too little, all are stretched alike. */
  private stretched(caps: Float64Array): Float64Array {
    for (const units of this.islands) {
      const total = units.reduce((sum, g) => sum + caps[g], 0)
      if (total < 1) for (const g of units) caps[g] = total ? caps[g] / total : this.byRange[g]
    }
    return caps
  }

  /** The nearest shares that lie within their caps and add up to 1 in each island. */
  private project(wanted: Float64Array, caps: Float64Array): Float64Array {
    const { byRange } = this
    const shares = new Float64Array(wanted.length)
    for (const units of this.islands) {
      const totalAt = (shift: number): number => {
        let total = 0
        for (let k = 0; k < units.length; k++) {
          const g = units[k]
          const share = wanted[g] + shift * byRange[g]
          total += shares[g] = share < 0 ? 0 : share > caps[g] ? caps[g] : share
        }
        return total
      }
      let high = units.reduce((most, g) => Math.max(most, (1 + Math.abs(wanted[g])) / byRange[g]), 0)
      for (let low = -high, halvings = 0; halvings < 60; halvings++) {
        const middle = (low + high) / 2
        if (totalAt(middle) < 1) low = middle
        else high = middle
      }
      const total = totalAt(high)
      for (const g of units) shares[g] /= total
    }
    return shares
  }
}
