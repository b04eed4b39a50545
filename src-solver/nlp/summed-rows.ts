import { sharedEntriesOf, type KktLayout, type SharedEntry } from './kkt-layout.ts'
import type { BoundaryVector } from './part-protocol.ts'
import type { Nlp } from './problem.ts'

/** The rows of a part's summed nodes, of which it holds a share. */
export class SummedRows {
  /** Those in nodes that another part owns. */
  readonly copies: number[]
  private readonly rows: SharedEntry[]
  private readonly placeCount: number

  constructor(nlp: Nlp, { ldl, rows }: KktLayout) {
    this.placeCount = ldl.boundaryVector.length
    this.rows = sharedEntriesOf(nlp, ldl, rows, nlp.rowSlot).filter(({ summed }) => summed)
    this.copies = this.rows.filter(({ owned }) => !owned).map(({ index }) => index)
  }

  /** Takes their values out of one for each row, and leaves zeros. Undefined where the part has no such row. */
  take(values: Float64Array): BoundaryVector | undefined {
    if (!this.rows.length) return undefined
    const taken = new Float64Array(this.placeCount)
    for (const { index, place } of this.rows) {
      taken[place] = values[index]
      values[index] = 0
    }
    return taken
  }

  put(values: Float64Array, taken: BoundaryVector | undefined): void {
    if (taken) for (const { index, place } of this.rows) values[index] = taken[place]
  }
}
