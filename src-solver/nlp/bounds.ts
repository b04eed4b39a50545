import type { Nlp } from './problem.ts'

const RANGE_OF_FIXED = 1e-11
/** A multiplier stays within this factor of barrier / gap, so that the Newton matrix stays near the barrier's Hessian. */
const MULTIPLIER_SPREAD = 1e10

/** Sums over all bounds, from which Σ (gap + α·dgap)(z + β·dz) follows for any step lengths α and β. */
export interface StepProducts {
  gapStepTimesMultiplier: number
  gapTimesMultiplierStep: number
  stepTimesStep: number
}

export interface BoundStep extends StepProducts {
  /** The largest share of a gap, and of a multiplier, that the full step would use up. */
  primalReach: number
  dualReach: number
  /** Σ dgap / gap: the slope of Σ log gap. */
  logSlope: number
}

/** The finite bounds of the variables that can move: gap = sign · (x − bound) > 0, with multiplier z > 0. */
export class Bounds {
  count = 0
  /** Variables whose bounds leave them no room. */
  fixed: number[] = []
  private readonly variable: Int32Array
  private readonly sign: Float64Array
  private readonly gap: Float64Array
  private readonly multiplier: Float64Array
  private readonly gapStep: Float64Array
  private readonly multiplierStep: Float64Array
  /** What gap · z should become. */
  private readonly target: Float64Array

  constructor(variableCount: number) {
    const room = 2 * variableCount
    this.variable = new Int32Array(room)
    this.sign = new Float64Array(room)
    this.gap = new Float64Array(room)
    this.multiplier = new Float64Array(room)
    this.gapStep = new Float64Array(room)
    this.multiplierStep = new Float64Array(room)
    this.target = new Float64Array(room)
  }

  /**
   * Lists the bounds, and moves `x` inside each by `margin` (a share of the range, where that is under 1).
   * `pull` is the Lagrangian's gradient, where known: a bound that it presses on starts with that force as its multiplier.
   */
  reset(nlp: Nlp, x: Float64Array, start: { margin: number; barrier: number; pull?: Float64Array }): void {
    const { lower, upper } = nlp
    const { margin, barrier, pull } = start
    this.count = 0
    this.fixed = []
    for (let i = 0; i < x.length; i++) {
      const range = upper[i] - lower[i]
      if (range <= RANGE_OF_FIXED) {
        x[i] = lower[i]
        this.fixed.push(i)
        continue
      }
      const force = pull ? pull[i] : 0
      const inset = Math.min(margin * Math.min(1, range), force ? barrier / Math.abs(force) : Infinity)
      x[i] = Math.min(Math.max(x[i], lower[i] + inset), upper[i] - inset)
      if (lower[i] > -Infinity) this.add(i, 1, Math.max(x[i] - lower[i], inset), barrier)
      if (upper[i] < Infinity) this.add(i, -1, Math.max(upper[i] - x[i], inset), barrier)
    }
  }

  complementarity(): number {
    const { gap, multiplier, count } = this
    let sum = 0
    for (let b = 0; b < count; b++) sum += gap[b] * multiplier[b]
    return sum
  }

  /** Σ log gap after a step of length `alpha`. Multiplies gaps in runs, as a logarithm costs twenty products. */
  logSum(alpha: number): number {
    const { gap, gapStep, count } = this
    let sum = 0
    let product = 1
    for (let b = 0; b < count; b++) {
      product *= gap[b] + alpha * gapStep[b]
      if (product > 1e-200 && product < 1e200) continue
      sum += Math.log(product)
      product = 1
    }
    return sum + Math.log(product)
  }

  /** gradient −= sign · z */
  subtractMultipliers(gradient: Float64Array): void {
    const { variable, sign, multiplier, count } = this
    for (let b = 0; b < count; b++) gradient[variable[b]] -= sign[b] * multiplier[b]
  }

  /** diagonal += z / gap */
  addCurvature(diagonal: Float64Array): void {
    const { variable, gap, multiplier, count } = this
    for (let b = 0; b < count; b++) diagonal[variable[b]] += multiplier[b] / gap[b]
  }

  /** Aims at gap · z = barrier, less `correction` × the last step's second-order term, and adds the force to `rhs`. */
  aim(barrier: number, correction: number, rhs: Float64Array): void {
    const { variable, sign, gap, gapStep, multiplierStep, target, count } = this
    for (let b = 0; b < count; b++) {
      target[b] = barrier - correction * gapStep[b] * multiplierStep[b]
      rhs[variable[b]] += (sign[b] * target[b]) / gap[b]
    }
  }

  /** Completes the step from its part in x: dz = (target − z · dgap) / gap − z. */
  follow(dx: Float64Array): BoundStep {
    const { variable, sign, gap, multiplier, gapStep, multiplierStep, target, count } = this
    let primalReach = 0
    let dualReach = 0
    let logSlope = 0
    let gapStepTimesMultiplier = 0
    let gapTimesMultiplierStep = 0
    let stepTimesStep = 0
    for (let b = 0; b < count; b++) {
      const z = multiplier[b]
      const inverse = 1 / gap[b]
      const dgap = (gapStep[b] = sign[b] * dx[variable[b]])
      const dz = (multiplierStep[b] = (target[b] - z * dgap) * inverse - z)
      if (-dgap * inverse > primalReach) primalReach = -dgap * inverse
      if (-dz > dualReach * z) dualReach = -dz / z
      logSlope += dgap * inverse
      gapStepTimesMultiplier += dgap * z
      gapTimesMultiplierStep += gap[b] * dz
      stepTimesStep += dgap * dz
    }
    return { primalReach, dualReach, logSlope, gapStepTimesMultiplier, gapTimesMultiplierStep, stepTimesStep }
  }

  advance(primal: number, dual: number, barrier: number): void {
    const { gap, multiplier, gapStep, multiplierStep, count } = this
    for (let b = 0; b < count; b++) {
      const central = barrier / (gap[b] += primal * gapStep[b])
      const z = multiplier[b] + dual * multiplierStep[b]
      multiplier[b] =
        z < central / MULTIPLIER_SPREAD
          ? central / MULTIPLIER_SPREAD
          : z > central * MULTIPLIER_SPREAD
            ? central * MULTIPLIER_SPREAD
            : z
    }
  }

  private add(variable: number, sign: number, gap: number, barrier: number): void {
    const b = this.count++
    this.variable[b] = variable
    this.sign[b] = sign
    this.gap[b] = gap
    this.multiplier[b] = barrier / gap
    this.gapStep[b] = this.multiplierStep[b] = 0
  }
}
