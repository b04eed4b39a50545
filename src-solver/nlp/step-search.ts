import { Filter } from './filter.ts'
import type { JoinedProblem, Measures } from './joined-problem.ts'
import { refinedStep, stepToBoundary } from './newton-step.ts'
import type { StepLengths } from './part-protocol.ts'

const E = (k: string, d: number): number => +(process.env[k] ?? d)

/** How fast the barrier may fall: each step aims at no less than this share of the mean gap · z. */
export const PACE = { brisk: 0.01, careful: 0.4 } as const

interface Aim {
  barrier: number
  correction: number
}

/** Finds each iteration's step: Mehrotra's predictor and corrector, held to a filter, or else a plain centring step. */
export class StepSearch {
  private readonly problem: JoinedProblem
  private readonly pace: number
  private readonly filter: Filter

  constructor(problem: JoinedProblem, start: Measures, pace: number) {
    this.problem = problem
    this.pace = pace
    this.filter = new Filter(start)
  }

  /** The problem is left at the step's trial point. A primal length of 0 means that no step was acceptable. */
  async find(at: Measures, leastBarrier: number): Promise<StepLengths> {
    const mean = at.complementarity / Math.max(1, at.boundCount)
    const { share, correction } = await this.predict(at)
    const barrier = Math.max(leastBarrier, share * mean)
    // The filter's points stand for the progress that the barrier does not make.
    if (barrier < E('FC', 0.5) * mean) this.filter.clear()
    const lengths = await this.search(at, { barrier, correction }, 3)
    return lengths.primal ? lengths : this.search(at, { barrier: Math.max(barrier, mean / 2), correction: 0 }, 15)
  }

  /** The further a step with no barrier gets, the lower the barrier may go, and the more its second-order term is trusted. */
  private async predict({ complementarity }: Measures): Promise<{ share: number; correction: number }> {
    const step = await this.problem.solve({ kind: 'newton', barrier: 0, correction: 0 }, { check: false })
    const primal = stepToBoundary(step.primalReach, 0)
    const dual = stepToBoundary(step.dualReach, 0)
    const left =
      complementarity + primal * step.gapStepTimesMultiplier + dual * step.gapTimesMultiplierStep + primal * dual * step.stepTimesStep
    const share = Math.min(E('SMAX', 1), Math.max(this.pace, (left / complementarity || 0) ** E('POW', 3)))
    return { share, correction: (primal * dual) ** E('COR', 1) }
  }

  private async search(from: Measures, { barrier, correction }: Aim, halvings: number): Promise<StepLengths> {
    const step = await refinedStep(this.problem, { kind: 'newton', barrier, correction }, from, barrier)
    const keep = Math.max(E('KMIN', 0), Math.min(E('KEEP', 0.01), barrier))
    const longest = stepToBoundary(step.primalReach, keep)
    const primal = await this.filter.search(this.problem, { from, step, barrier }, { longest, halvings })
    return { primal, dual: stepToBoundary(step.dualReach, keep), barrier }
  }
}
