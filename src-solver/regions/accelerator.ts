import { dot } from '../linalg/vectors.ts'
import type { AdmmState, RoundUpdate } from './admm-state.ts'
import { ModelStep } from './model-step.ts'

/** At this damping a step is as good as ADMM's own, and is kept whatever it brings. */
const MOST_DAMPING = 10
const LEAST_DAMPING = 1e-6
/** A step that multiplies the residual by more than this is dropped. */
const GROWTH_ALLOWED = 2

const minus = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value - b[i])
export const lengthOf = (vector: Float64Array): number => Math.sqrt(dot(vector, vector))

/**
 * Chooses ADMM's next point by a quasi-Newton step. It learns each region's response apart, from the answers that the
 * region gives anyway, and trusts the models as far as they predicted the last round.
 */
export class Accelerator {
  /** The last round that was kept. */
  best?: RoundUpdate
  private readonly step: ModelStep
  private damping = 1
  private predicted?: Float64Array

  constructor(state: AdmmState) {
    this.step = new ModelStep(state.agreementOf, state.offsets)
  }

  /** Whether the present point is a guess that can be taken back. */
  get canRetreat(): boolean {
    return this.best !== undefined && this.damping < MOST_DAMPING
  }

  /** For when ρ has changed, so that earlier rounds can no longer be compared with. */
  restart(): void {
    this.best = undefined
  }

  /** `round` is undefined where a region could not solve at the present point. */
  next(round: RoundUpdate | undefined): Float64Array {
    if (!this.best) this.best = round
    else this.judge(round, this.best)
    const { point, residual } = this.best!
    const change = this.step.solve(residual, this.damping) ?? residual
    this.predicted = change.map((value, i) => this.damping * (value - residual[i]))
    return point.map((value, i) => value + change[i])
  }

  private judge(round: RoundUpdate | undefined, best: RoundUpdate): void {
    let factor = 4
    if (round) this.step.learn(minus(round.targets, best.targets), minus(round.copies, best.copies))
    if (round && (!this.canRetreat || lengthOf(round.residual) < GROWTH_ALLOWED * lengthOf(best.residual))) {
      const surprise = lengthOf(minus(round.residual, this.predicted!)) / lengthOf(best.residual)
      factor = surprise < 0.5 ? 0.5 : surprise > 1 ? 2 : 1
      this.best = round
    }
    this.damping = Math.min(MOST_DAMPING, Math.max(LEAST_DAMPING, factor * this.damping))
  }
}
