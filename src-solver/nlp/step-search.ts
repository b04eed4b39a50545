import { Filter } from './filter.ts'
import { PREDICTOR, type JoinedProblem, type Measures } from './joined-problem.ts'
import { refinedStep, stepToBoundary } from './newton-step.ts'
import type { StepLengths } from './part-protocol.ts'

/** How fast the barrier may fall: each step aims at no less than this share of the mean gap · z. */
export const PACE = { brisk: 0.01, careful: 0.4 } as const
/** The same where the problem is not convex. Such steps are not Newton's, and a falling barrier would jam them on the bounds. */
const NONCONVEX_PACE = 0.8
/** Below this mean gap · z, the whole second-order term lengthens the steps. Further out it can lead to another optimum. */
const NEAR = 5e-3
/** The share of each gap that a step must leave. It follows the barrier down, which keeps the last steps superlinear. */
const GAP_KEPT = 0.01
/** A hundredth of the first regularisation: it bounds a step along a flat direction, and leaves the others as they are. */
const FIRST_DAMPING = 1e-5
/** The corrector is dropped early, as a plain centring step serves better than a sliver of it. That one is the last resort. */
const HALVINGS = { corrected: 3, plain: 15 } as const

interface Aim {
  barrier: number
  correction: number
}

/** Finds each iteration's step: Mehrotra's predictor and corrector, held to a filter, or else a plain centring step. */
export class StepSearch {
  /** Regularisation for the next step. It grows while the filter cuts steps short, as flat directions make it do. */
  damping = 0
  private readonly problem: JoinedProblem
  private readonly pace: number
  private readonly filter: Filter
  /** Until the problem shows itself not to be convex, and never at a careful pace. */
  private trustsCorrector: boolean

  constructor(problem: JoinedProblem, start: Measures, pace: number) {
    this.problem = problem
    this.pace = pace
    this.trustsCorrector = pace < PACE.careful
    this.filter = new Filter(start)
  }

  /** The problem is left at the step's trial point. A primal length of 0 means that no step was acceptable. */
  async find(at: Measures, { leastBarrier, convex }: { leastBarrier: number; convex: boolean }): Promise<StepLengths> {
    const mean = at.complementarity / Math.max(1, at.boundCount)
    const { share, trust } = await this.predict(at)
    this.trustsCorrector &&= convex
    const correction = this.trustsCorrector && mean < NEAR ? 1 : trust
    const barrier = Math.max(leastBarrier, Math.max(share, convex ? this.pace : NONCONVEX_PACE) * mean)
    // A falling barrier is progress enough. The filter's record guards the stretches in which it stays.
    if (barrier < mean / 2) this.filter.clear()
    const lengths = await this.search(at, { barrier, correction }, HALVINGS.corrected)
    return lengths.primal
      ? lengths
      : this.search(at, { barrier: Math.max(barrier, mean / 2), correction: 0 }, HALVINGS.plain)
  }

  /**
   * The further a step with no barrier gets, the lower the barrier may go (by Mehrotra's cube), and the more its
   * second-order term is trusted.
   */
  private async predict({ complementarity }: Measures): Promise<{ share: number; trust: number }> {
    const step = await this.problem.solve(PREDICTOR, { check: false })
    const primal = stepToBoundary(step.primalReach, 0)
    const dual = stepToBoundary(step.dualReach, 0)
    const left =
      complementarity +
      primal * step.gapStepTimesMultiplier +
      dual * step.gapTimesMultiplierStep +
      primal * dual * step.stepTimesStep
    return { share: Math.min(1, (left / complementarity || 0) ** 3), trust: primal * dual }
  }

  private async search(from: Measures, { barrier, correction }: Aim, halvings: number): Promise<StepLengths> {
    const step = await refinedStep(this.problem, { kind: 'newton', barrier, correction }, from, barrier)
    const keep = Math.min(GAP_KEPT, barrier)
    const longest = stepToBoundary(step.primalReach, keep)
    const primal = await this.filter.search(this.problem, { from, step, barrier }, { longest, halvings })
    if (primal < longest / 2) this.damping = Math.max(FIRST_DAMPING, 10 * this.damping)
    else if (primal === longest) this.damping = this.damping > FIRST_DAMPING / 100 ? this.damping / 10 : 0
    return { primal, dual: stepToBoundary(step.dualReach, keep), barrier }
  }
}
