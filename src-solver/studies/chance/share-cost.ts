import type { Generator } from '../../network/network.ts'
import type { LinearResponse } from '../../powerflow/linear-response.ts'
import type { Side } from '../../powerflow/violations.ts'
import type { Errors } from './errors.ts'
import { SIGN } from './margin-limits.ts'
import { ReserveCost, STIFFNESS, type ReserveMarket } from './reserve-cost.ts'
import { deviationAt, type Spreads } from './spreads.ts'

/** A limit with more room than so many of its margins is not brought near by a change of shares. */
const FAR = 10
/** Shares can cancel a quantity's swing, and other shares would bring it back. So it counts as this much of the widest. */
const LEAST_SWING = 1e-3

/** What is known at a solved schedule. */
export interface Market extends ReserveMarket {
  errors: Errors
  /** The shares at which `linear` and `spreads` hold. */
  shares: Float64Array
  linear: LinearResponse
  spreads: Spreads
}

/**
 * What the margins would cost at other shares α of the imbalance. A share takes reserve from its unit's range, and
 * moves the margins of the network: a quantity's is z · √(local² + common(α)²), with common linear in α. A limit with
 * shadow price λ that is asked for a margin m where it has room r is taken to cost
 *
 *     max(0, λ + κ · (m − r))² / 2κ
 *
 * which has slope λ at the schedule, and makes a limit with room to spare free until that is used up. The sum is convex.
 */
export class ShareCost {
  readonly ofUnits: ReserveCost
  private readonly market: Market
  private readonly watched: { side: Side; j: number; stiffness: number }[] = []
  private readonly weights: Float64Array

  constructor(generators: Generator[], byRange: Float64Array, market: Market) {
    const { limits, errors, score, typicalPrice, prices, spreads, room } = market
    this.market = market
    this.ofUnits = new ReserveCost(generators, byRange, market)
    this.weights = new Float64Array(limits.at.end)
    const widest = score * errors.totalDeviation.reduce((most, sigma) => Math.max(most, sigma))
    limits.forEach((side, j) => {
      const margin = Math.max(score * deviationAt(spreads, j), (LEAST_SWING * widest) / limits.worthAt(j))
      if (limits.isOutput(j) || !(margin > 1e-7) || room[side][j] > Math.max(FAR * margin, widest / limits.worthAt(j)))
        return
      this.watched.push({
        side,
        j,
        stiffness: (STIFFNESS * typicalPrice * limits.worthAt(j) + prices[side][j]) / margin,
      })
    })
  }

  /** The cost in $/h, but for a constant, and its derivative by each share. It takes two linear solves. */
  at(shares: Float64Array): { cost: number; slope: Float64Array } {
    const { market, ofUnits } = this
    const { deviations } = ofUnits
    const { linear } = market
    let cost = 0
    linear.each(
      1,
      (_, { generatorP }) => generatorP.set(shares.map((share, g) => (share - market.shares[g]) * deviations[g])),
      (_, { values }) => (cost = this.weighNetwork(values)),
    )
    const slope = linear.gradient(this.weights).generatorP.map((value, g) => value * deviations[g])
    return { cost: cost + ofUnits.at(shares, slope), slope }
  }

  /** The cost of the network's margins once their common parts have changed so. Its derivatives become the weights. */
  private weighNetwork(changes: Float64Array): number {
    const { spreads, prices, room, score } = this.market
    let cost = 0
    this.weights.fill(0)
    for (let k = 0; k < this.watched.length; k++) {
      const { side, j, stiffness } = this.watched[k]
      const common = spreads.common[j] + changes[j]
      const sigma = Math.sqrt(common * common + spreads.localVariance[j])
      const price = prices[side][j] + stiffness * (SIGN[side] * spreads.mean[j] + score * sigma - room[side][j])
      if (price <= 0) continue
      cost += price ** 2 / (2 * stiffness)
      this.weights[j] += (price * score * common) / sigma || 0
    }
    return cost
  }
}
