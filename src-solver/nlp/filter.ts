import type { JoinedProblem, Measures, Step } from './joined-problem.ts'
import type { Merit } from './part-protocol.ts'

// Constants of Wächter and Biegler's filter line search (Mathematical Programming 106, 2006).
const VIOLATION_MARGIN = 1e-5
const COST_MARGIN = 1e-8
const ARMIJO = 1e-8
const SLOPE_EXPONENT = 2.3
const VIOLATION_EXPONENT = 1.1
const ROUNDING = 1e-13

/** A point is acceptable if it lowers either the violation or the barrier cost, against all the points on record. */
export class Filter {
  private points: Merit[] = []
  private readonly largestViolation: number
  private readonly smallViolation: number

  constructor(start: Merit) {
    this.largestViolation = 1e4 * Math.max(1, start.violation)
    this.smallViolation = 1e-4 * Math.max(1, start.violation)
  }

  clear(): void {
    this.points = []
  }

  /** Halves the step from `longest` until it is acceptable, at most `halvings` times. Returns 0 if it never is. */
  async search(
    problem: JoinedProblem,
    { from, step, barrier }: { from: Measures; step: Step; barrier: number },
    { longest, halvings }: { longest: number; halvings: number },
  ): Promise<number> {
    const barrierCost = ({ cost, logGaps }: Merit): number => cost - barrier * logGaps
    const noise = ROUNDING * Math.abs(barrierCost(from))
    const improves = (trial: Merit, on: Merit): boolean =>
      trial.violation <= (1 - VIOLATION_MARGIN) * on.violation ||
      barrierCost(trial) <= barrierCost(on) - COST_MARGIN * on.violation + noise
    const slope = step.costSlope - barrier * step.logSlope

    for (let alpha = longest, left = halvings; left >= 0; alpha /= 2, left--) {
      const trial = await problem.trial(alpha)
      if (!(trial.violation < this.largestViolation) || !Number.isFinite(barrierCost(trial))) continue
      if (!this.points.every((point) => improves(trial, point))) continue
      const seeksCost =
        from.violation < this.smallViolation &&
        slope < 0 &&
        alpha * (-slope) ** SLOPE_EXPONENT > from.violation ** VIOLATION_EXPONENT
      if (seeksCost) {
        if (barrierCost(trial) <= barrierCost(from) + ARMIJO * alpha * slope + noise) return alpha
      } else if (improves(trial, from)) {
        this.points.push(from)
        return alpha
      }
    }
    return 0
  }
}
