import type { JoinedProblem, Measures } from './joined-problem.ts'
import { stepToBoundary } from './newton-step.ts'
import { EXACT } from './part-protocol.ts'

/** Small enough that the bounds bend the guides' minimum little, and large enough to keep it clear of them. */
const GUIDE_BARRIER = 1e-2
const MAX_STEPS = 8

/** Moves the start towards the minimum of the guides within the bounds, until a full Newton step fits. */
export async function followGuides(problem: JoinedProblem, barrier: number): Promise<Measures> {
  await problem.aimAt({ goal: 'guides', barrier: GUIDE_BARRIER })
  for (let count = 0, primal = 0; count < MAX_STEPS && primal < 1; count++) {
    if (!(await problem.factor(EXACT)).convex) break
    const step = await problem.solve({ kind: 'newton', barrier: GUIDE_BARRIER, correction: 0 }, { check: false })
    primal = stepToBoundary(step.primalReach, 0.1)
    await problem.trial(primal)
    await problem.accept({ primal, dual: stepToBoundary(step.dualReach, 0.1), barrier: GUIDE_BARRIER })
  }
  return problem.aimAt({ goal: 'cost', barrier })
}
