import type { Kernel } from '../kernel/functions.ts'
import { sharedEntriesOf } from './kkt-layout.ts'
import type { KktSystem } from './kkt.ts'
import type { BoundaryVector } from './part-protocol.ts'
import type { Nlp } from './problem.ts'

/** The variables that a part has in common with others, and their places in its boundary vectors. */
export class SharedVariables {
  readonly keys: string[]
  /** For every variable: 0 if it is a copy of another part's, otherwise 1. */
  readonly ownership: Float64Array
  /** `step` is the last that was noted. */
  readonly entries: { variable: number; place: number; summed?: boolean; step: number }[] = []
  private readonly kernel: Kernel

  constructor(nlp: Nlp, { ldl, variables }: KktSystem) {
    this.keys = nlp.nodes.filter((role) => role.kind === 'shared').map((role) => role.key)
    this.kernel = nlp.arena.kernel
    this.ownership = nlp.arena.reals(nlp.variableSlot.length)
    this.kernel.fill(this.ownership.length, this.ownership, 1)
    for (const { index: variable, place, owned, summed } of sharedEntriesOf(nlp, ldl, variables, nlp.variableSlot)) {
      this.entries.push({ variable, place, summed, step: NaN })
      if (!owned) this.ownership[variable] = 0
    }
  }

  owned(values: Float64Array): BoundaryVector {
    const boundary = new Float64Array(4 * this.keys.length)
    for (const { variable, place } of this.entries) boundary[place] = this.ownership[variable] * values[variable]
    return boundary
  }

  noteStep(step: Float64Array): void {
    for (const entry of this.entries) entry.step = step[entry.variable]
  }

  setCopies(values: Float64Array, boundary: BoundaryVector): void {
    for (const { variable, place } of this.entries) if (!this.ownership[variable]) values[variable] = boundary[place]
  }

  /** The largest magnitude among the unshared entries, and the shared ones as they are. */
  splitNorm(values: Float64Array): { interior: number; boundary: BoundaryVector } {
    const boundary = new Float64Array(4 * this.keys.length)
    for (const { variable, place } of this.entries) {
      boundary[place] = values[variable]
      values[variable] = 0
    }
    const interior = this.kernel.maxNorm(values.length, values)
    for (const { variable, place } of this.entries) values[variable] = boundary[place]
    return { interior, boundary }
  }
}
