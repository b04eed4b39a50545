import type { Kernel } from '../kernel/functions.ts'
import type { Nlp } from './problem.ts'

/** The size of the kernel's record of a bound, in reals. */
const BOUND_REALS = 6

export interface BoundStep {
  /** The largest share of a gap, and of a multiplier, that the full step would use up. */
  primalReach: number
  dualReach: number
  /** Σ dgap / gap: the slope of Σ log gap. */
  logSlope: number
  /** Sums over all bounds, from which Σ (gap + α·dgap)(z + β·dz) follows for any step lengths α and β. */
  gapStepTimesMultiplier: number
  gapTimesMultiplierStep: number
  stepTimesStep: number
}

/** The finite bounds of the variables that can move: gap = sign · (x − bound) > 0, with multiplier z > 0. */
export class Bounds {
  count = 0
  private fixedCount = 0
  /** False where every gap · z is to become 0, as for the predictor: that takes no pass over the bounds. */
  private aimed = false
  private readonly nlp: Nlp
  private readonly kernel: Kernel
  private readonly records: Float64Array
  private readonly fixed: Int32Array
  private readonly sums: Float64Array

  constructor(nlp: Nlp) {
    this.nlp = nlp
    this.kernel = nlp.arena.kernel
    this.records = nlp.arena.reals(2 * BOUND_REALS * nlp.lower.length)
    this.fixed = nlp.arena.integers(nlp.lower.length)
    this.sums = nlp.arena.reals(6)
  }

  /**
   * Lists the bounds, and moves `x` inside each by `margin` (a share of the range, where that is under 1).
   * `pull` is the Lagrangian's gradient, where known: a bound that it presses on starts with that force as its multiplier.
   */
  reset(x: Float64Array, { margin, barrier, pull }: { margin: number; barrier: number; pull?: Float64Array }): void {
    const { lower, upper } = this.nlp
    this.fixedCount = this.kernel.listFixed(x.length, this.fixed, x, lower, upper)
    this.count = this.kernel.listBounds(x.length, this.records, x, lower, upper, margin, barrier, pull ?? 0)
  }

  /** Sets the entries of the variables whose bounds leave them no room. */
  setFixed(values: Float64Array, value: number): void {
    this.kernel.fillAt(this.fixedCount, values, this.fixed, value)
  }

  /** Σ log gap after a step of length `alpha`. */
  logSum(alpha: number): number {
    return this.kernel.sumLogGaps(this.count, this.records, alpha)
  }

  /** gradient −= sign · z. Returns Σ gap · z. */
  subtractMultipliers(gradient: Float64Array): number {
    return this.kernel.subtractMultipliers(this.count, this.records, gradient)
  }

  /** diagonal += z / gap */
  addCurvature(diagonal: Float64Array): void {
    this.kernel.addBoundCurvature(this.count, this.records, diagonal)
  }

  /** Aims at gap · z = barrier, less `correction` × the last step's second-order term, and adds the force to `rhs`. */
  aim(barrier: number, correction: number, rhs: Float64Array): void {
    this.aimed = barrier !== 0 || correction !== 0
    if (this.aimed) this.kernel.aimBounds(this.count, this.records, barrier, correction, rhs)
  }

  /** Completes the step from its part in x. */
  follow(dx: Float64Array): BoundStep {
    this.kernel.followStep(this.count, this.records, dx, +this.aimed, this.sums)
    const [primalReach, dualReach, logSlope, gapStepTimesMultiplier, gapTimesMultiplierStep, stepTimesStep] = this.sums
    return { primalReach, dualReach, logSlope, gapStepTimesMultiplier, gapTimesMultiplierStep, stepTimesStep }
  }

  advance(primal: number, dual: number, barrier: number): void {
    this.kernel.advanceBounds(this.count, this.records, primal, dual, barrier)
  }
}
