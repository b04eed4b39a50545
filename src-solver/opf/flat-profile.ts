import type { Branch } from '../network/network.ts'
import type { Derivatives, Term } from '../nlp/problem.ts'
import type { BusIndices } from './flow-term.ts'

/**
 * How far a voltage profile is from driving no current through the branches:
 *
 *     Σ |y| / 2 · ((θf − θt − shift)² + (Vf / tap − Vt)²)
 *
 * Equal voltages would push hundreds of per unit through a short line behind a phase shifter, a tap, or a step in the
 * voltage limits. The least of this sum is the flat start that was meant; it uses nothing of the file's own solution.
 */
export class FlatProfile implements Term {
  private readonly branches: Branch[]
  private readonly bus: BusIndices
  private readonly pairEntries: Int32Array
  private readonly ownBusCount: number

  /** `pairEntries`: each branch's first Hessian entry, of θθ, θV, Vθ and VV. */
  constructor(
    { branches, ownBusCount }: { branches: Branch[]; ownBusCount: number },
    bus: BusIndices,
    pairEntries: Int32Array,
  ) {
    this.branches = branches
    this.ownBusCount = ownBusCount
    this.bus = bus
    this.pairEntries = pairEntries
  }

  evaluate(x: Float64Array): number {
    const { angle, voltage } = this.bus
    let sum = 0
    for (const branch of this.branches) {
      const { from, to, tap, shiftRad } = branch
      sum +=
        this.weightOf(branch) *
        ((x[angle[from]] - x[angle[to]] - shiftRad) ** 2 + (x[voltage[from]] / tap - x[voltage[to]]) ** 2)
    }
    return sum / 2
  }

  differentiate(x: Float64Array, { costWeight, gradient, curvature, hessian }: Derivatives): void {
    const { angle, voltage } = this.bus
    for (let k = 0; k < this.branches.length; k++) {
      const { from, to, tap, shiftRad } = this.branches[k]
      const weight = costWeight * this.weightOf(this.branches[k])
      const active = weight * (x[angle[from]] - x[angle[to]] - shiftRad)
      const reactive = weight * (x[voltage[from]] / tap - x[voltage[to]])
      gradient[angle[from]] += active
      gradient[angle[to]] -= active
      gradient[voltage[from]] += reactive / tap
      gradient[voltage[to]] -= reactive
      curvature[angle[from]] += weight
      curvature[angle[to]] += weight
      curvature[voltage[from]] += weight / (tap * tap)
      curvature[voltage[to]] += weight
      hessian[this.pairEntries[k]] -= weight
      hessian[this.pairEntries[k] + 3] -= weight / tap
    }
  }

  /** A tie's two regions take half of it each. */
  private weightOf({ from, to, admittance }: Branch): number {
    return from < this.ownBusCount && to < this.ownBusCount ? admittance : admittance / 2
  }
}
