import type { JoinedProblem, Measures, Step } from './joined-problem.ts'
import type { StepRequest } from './part-protocol.ts'

const FIRST_REGULARISATION = 1e-4
const LEAST_REGULARISATION = 1e-10
const MOST_REGULARISATION = 1e20
const MAX_REFINEMENTS = 4
/** A step may leave this share of the errors that it sets out to remove. */
const INEXACTNESS = 1e-3

/** Factorises with the least multiple of the identity added to the Hessian that makes the step a descent step. */
export class InertiaCorrection {
  /** What the present factorisation has added. */
  added = 0
  private lastNeeded = 0

  async factor(problem: JoinedProblem, atLeast = 0): Promise<{ succeeded: boolean }> {
    for (this.added = atLeast; !(await problem.factor(this.added)).convex;) {
      if (this.added > 0) this.added *= this.lastNeeded ? 8 : 30
      else this.added = this.lastNeeded ? Math.max(LEAST_REGULARISATION, this.lastNeeded / 3) : FIRST_REGULARISATION
      if (this.added > MOST_REGULARISATION) return { succeeded: false }
    }
    if (this.added > atLeast) this.lastNeeded = this.added
    return { succeeded: true }
  }
}

/** Solves for a step, and refines it against the true matrix for as long as that is needed and helps. */
export async function refinedStep(
  problem: JoinedProblem,
  request: StepRequest,
  at: Measures,
  barrier: number,
): Promise<Step> {
  const primalAllowed = Math.max(INEXACTNESS * at.primalError, 1e-9)
  const dualAllowed = Math.max(INEXACTNESS * Math.max(at.dualError, barrier), 1e-8)
  const excess = (step: Step): number => Math.max(step.primalResidual / primalAllowed, step.dualResidual / dualAllowed)
  let step = await problem.solve(request, { check: true })
  for (
    let count = 0, before = Infinity;
    count < MAX_REFINEMENTS && excess(step) > 1 && excess(step) < before / 2;
    count++
  ) {
    before = excess(step)
    step = await problem.solve({ kind: 'refine' }, { check: true })
  }
  return step
}

/** The longest step, at most 1, that leaves the share `keep` of every gap, given how much the full step would use. */
export function stepToBoundary(reach: number, keep: number): number {
  return (1 - keep) / Math.max(1 - keep, reach)
}
