import { minimise, type Iteration, type MinimiseOptions, type Outcome } from '../nlp/interior-point.ts'
import { JoinedProblem } from '../nlp/joined-problem.ts'
import type { Remote } from '../nlp/part-protocol.ts'
import { typicalPrice, type OpfOperations } from './opf-part.ts'

const MAX_REFINEMENTS = 40
/** The share of the cost that the chords of long curves may leave. */
const CURVE_GAP = 1e-7

export type SolveOptions = Partial<Omit<MinimiseOptions, 'costWeight'>> & {
  /** $/h for each per unit. By default the generators' typical marginal cost. */
  price?: number
}

/** Solves a model, whole or split among regions. It can be called again after bounds or costs have changed. */
export class OpfSolver {
  private readonly parts: Remote<OpfOperations>[]
  private readonly problem: JoinedProblem

  constructor(parts: Remote<OpfOperations>[]) {
    this.parts = parts
    this.problem = new JoinedProblem(parts)
  }

  async solve(options: SolveOptions = {}): Promise<Outcome> {
    const { parts } = this
    const price = options.price ?? typicalPrice(await Promise.all(parts.map((part) => part.priceSample())))
    let iterations = 0
    const onIteration = (iteration: Iteration): void =>
      options.onIteration?.({ ...iteration, count: iterations + iteration.count })
    const attempt = async (start: SolveOptions): Promise<Outcome> => {
      const outcome = await minimise(this.problem, { from: 'cold', ...start, costWeight: 1 / price, onIteration })
      iterations += outcome.iterations
      if (outcome.status === 'optimal' || (start.from ?? 'cold') === 'cold') return { ...outcome, iterations }
      return attempt({ ...start, from: 'cold' })
    }

    let outcome = await attempt(options)
    for (let pass = 0; outcome.status === 'optimal'; pass++) {
      const gaps = await Promise.all(parts.map((part) => part.curveGap()))
      const allowed = Math.max(CURVE_GAP * Math.abs(outcome.cost), 2 * outcome.dualityGap)
      if (gaps.reduce((sum, gap) => sum + gap) <= allowed) break
      if (pass === MAX_REFINEMENTS) return { ...outcome, status: 'iteration-limit' }
      await Promise.all(parts.map((part) => part.refineCurves()))
      outcome = await attempt({ ...options, from: 'warm' })
    }
    return outcome
  }
}
