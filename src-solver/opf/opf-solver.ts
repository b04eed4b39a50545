import { minimise, type Iteration, type MinimiseOptions, type Outcome } from '../nlp/interior-point.ts'
import { JoinedProblem, type JoinOptions } from '../nlp/joined-problem.ts'
import type { Remote } from '../nlp/part-protocol.ts'
import { PACE } from '../nlp/step-search.ts'
import { TOLERANCE } from '../nlp/termination.ts'
import { typicalPrice, type OpfOperations } from './opf-part.ts'

type Strategy = Pick<MinimiseOptions, 'from' | 'barrier' | 'pace' | 'maxIterations'>

/** Tried in turn. The second hugs the central path from far inside the bounds. */
const COLD: Strategy[] = [
  { from: 'cold', barrier: 1, pace: PACE.brisk, maxIterations: 300 },
  { from: 'cold', barrier: 30, pace: PACE.careful, maxIterations: 500 },
]
/** A warm start at a barrier as large as a cold one's has about as far to go. */
const maxWarmIterations = (barrier: number): number => (barrier < 0.1 ? 40 : 100)
/** New chords move many leaves, and a smaller barrier would jam them on their bounds. */
const REFINED_BARRIER = 3e-3
const MAX_REFINEMENTS = 40
/** The share of the cost that the chords of long curves may leave. */
const CURVE_GAP = 1e-7

export interface SolveOptions {
  /** Start from the last solution, at this barrier: the further the problem has moved, the larger it should be. */
  warmBarrier?: number
  /** $/h for each per unit. By default the generators' typical marginal cost. */
  price?: number
  tolerance?: number
  /** Give up after one cold start, where failure is to be expected now and then. */
  once?: boolean
  onIteration?(iteration: Iteration): void
}

/** Solves a model, whole or split among regions. It can be called again after bounds or costs have changed. */
export class OpfSolver {
  private readonly parts: Remote<OpfOperations>[]
  private readonly problem: JoinedProblem

  constructor(parts: Remote<OpfOperations>[], options?: JoinOptions) {
    this.parts = parts
    this.problem = new JoinedProblem(parts, options)
  }

  async solve(options: SolveOptions = {}): Promise<Outcome> {
    const { parts } = this
    const price = options.price ?? typicalPrice(await Promise.all(parts.map((part) => part.priceSample())))
    let iterations = 0
    const common = {
      costWeight: 1 / price,
      tolerance: options.tolerance ?? TOLERANCE,
      onIteration: (iteration: Iteration): void =>
        options.onIteration?.({ ...iteration, count: iterations + iteration.count }),
    }
    const attempt = async (barrier?: number): Promise<Outcome> => {
      const warm: Strategy[] = barrier
        ? [{ from: 'warm', barrier, pace: PACE.brisk, maxIterations: maxWarmIterations(barrier) }]
        : []
      let outcome!: Outcome
      for (const strategy of [...warm, ...(options.once ? COLD.slice(0, 1) : COLD)]) {
        outcome = await minimise(this.problem, { ...common, ...strategy })
        iterations += outcome.iterations
        if (outcome.status === 'optimal') break
      }
      return { ...outcome, iterations }
    }

    let outcome = await attempt(options.warmBarrier)
    for (let pass = 0; outcome.status === 'optimal' && !(await this.curvesAreExact(outcome)); pass++) {
      if (pass === MAX_REFINEMENTS) return { ...outcome, status: 'iteration-limit' }
      await Promise.all(parts.map((part) => part.refineCurves()))
      outcome = await attempt(REFINED_BARRIER)
    }
    return outcome
  }

  private async curvesAreExact({ cost, dualityGap }: Outcome): Promise<boolean> {
    const gaps = await Promise.all(this.parts.map((part) => part.curveGap()))
    return gaps.reduce((sum, gap) => sum + gap) <= Math.max(CURVE_GAP * Math.abs(cost), 2 * dualityGap)
  }
}
