import type { KktLayout, Placed } from './kkt-layout.ts'
import type { BoundaryVector } from './part-protocol.ts'
import type { Nlp } from './problem.ts'

interface Entry {
  index: number
  /** In a boundary vector. */
  place: number
  owned: boolean
}

/** The rows of a part's summed nodes, of which it holds a share. */
export class SummedRows {
  /** Those in nodes that another part owns. */
  readonly copies: number[]
  /** The variables in the same nodes. */
  readonly variables: number[]
  private readonly rows: Entry[]
  private readonly placeCount: number

  constructor({ nodes, rowSlot, variableSlot }: Nlp, { ldl, rows, variables }: KktLayout) {
    const placeCount = (this.placeCount = ldl.boundaryVector.length)
    const firstLane = 4 * ldl.pattern.interior
    const summedOf = ({ index, lane }: Placed, slots: Int32Array): Entry[] => {
      const entries: Entry[] = []
      for (let k = placeCount ? 0 : lane.length; k < lane.length; k++) {
        if (lane[k] < firstLane) continue
        const role = nodes[slots[index[k]] >> 2]
        if (role.kind === 'shared' && role.summed)
          entries.push({ index: index[k], place: lane[k] - firstLane, owned: role.owned })
      }
      return entries
    }
    this.rows = summedOf(rows, rowSlot)
    this.copies = this.rows.filter(({ owned }) => !owned).map(({ index }) => index)
    this.variables = summedOf(variables, variableSlot).map(({ index }) => index)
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
