import { lengthOf } from './accelerator.ts'
import type { RoundUpdate } from './admm-state.ts'

const E = (k: string, d: number): number => +(process.env[k] ?? d)
/** ρ starts at this multiple of the generators' typical price. */
export const RHO_OVER_PRICE = E('RHO', 2)
/** ρ is kept between these multiples of the largest multiplier. Below, the regions' problems are not convex enough. */
const LEAST_RHO = E('LV', 0.05)
const MOST_RHO = E('HV', 30)
/** The first rounds' multipliers say little about the prices. */
const SETTLING_ROUNDS = 10
/** ADMM stalls when this many rounds have not halved its residual. */
const PATIENCE = E('STALL', 150)
const MAX_STALLS = 4
/** Multipliers that outgrow the first ρ by this much are the mark of regions that cannot agree at any price. */
const RUNAWAY = 1e6

/** Keeps ρ at the price level, raises it on a stall, and says when to give up. */
export class RhoRule {
  private readonly firstRho: number
  private smallest = Infinity
  private roundsSinceProgress = 0
  private roundsSinceChange = 0
  private stalls = 0

  constructor(firstRho: number) {
    this.firstRho = firstRho
  }

  /** The factor by which ρ should change, given the best round so far. */
  review(rho: number, { residual, priceLevel }: RoundUpdate): number | 'give up' {
    this.roundsSinceChange++
    this.roundsSinceProgress++
    if (lengthOf(residual) < this.smallest / 2) {
      this.smallest = lengthOf(residual)
      this.roundsSinceProgress = 0
    }
    if (rho > RUNAWAY * this.firstRho) return 'give up'
    if (this.roundsSinceProgress > PATIENCE) return ++this.stalls > MAX_STALLS ? 'give up' : this.change(2)
    if (this.roundsSinceChange >= E('GAPR', 10) && rho < LEAST_RHO * priceLevel) return this.change(3)
    if (this.roundsSinceProgress > E('SP', 20) && rho < E('SV', 0.5) * priceLevel) return this.change(E('SF', 3))
    const canFall = !this.stalls && this.roundsSinceChange >= SETTLING_ROUNDS && rho > this.firstRho / RUNAWAY
    return canFall && rho > MOST_RHO * priceLevel ? this.change(1 / 5) : 1
  }

  private change(factor: number): number {
    this.smallest = Infinity
    this.roundsSinceChange = this.roundsSinceProgress = 0
    return factor
  }
}
