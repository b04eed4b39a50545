import type { KktLayout } from './kkt-layout.ts'
import type { Nlp } from './problem.ts'

/** Entries in a piece: so few that the blocks which they reach stay in the cache for the pieces that follow. */
const PIECE = 2048

/** What the diagonal of the matrix and the condensed rows' squares are made from. See `KktSystem`. */
export interface Diagonals {
  /** Σ */
  variables: Float64Array
  /** D and 1 / D */
  rows: Float64Array
  inverseRows: Float64Array
}

/** The entries from `first` up to `end` of an array that has `width` numbers for each. */
type Cut = <Values extends Int32Array | Float64Array>(values: Values, width?: number) => Values

/**
 * The calls that add a problem's entries to its matrix. Several lists of entries reach each node's blocks, and a sweep of
 * each would fetch a large matrix from memory again. So the lists are cut into pieces, which run in the order of their nodes.
 */
export function assemblyOf(nlp: Nlp, layout: KktLayout, diagonals: Diagonals): (() => void)[] {
  const { kernel } = nlp.arena
  const { hessian, variableSlot, rowSlot } = nlp
  const { kept, condensed } = nlp.jacobian
  const { strips } = condensed
  const { variables, rows } = layout
  const { values } = layout.ldl
  const pieces: { slot: number; add(): void }[] = []
  const list = (slots: Int32Array, owners: Int32Array, callOf: (count: number, cut: Cut) => () => void): void => {
    for (let first = 0; first < owners.length; first += PIECE) {
      const end = Math.min(first + PIECE, owners.length)
      const cut: Cut = (array, width = 1) => array.subarray(width * first, width * end) as typeof array
      pieces.push({ slot: slots[owners[(first + end) >> 1]], add: callOf(end - first, cut) })
    }
  }
  const addEntries = (addresses: Int32Array, entries: Float64Array) => (count: number, cut: Cut) =>
    kernel.scatterAdd.bind(null, count, values, cut(addresses), cut(entries))
  const addBlocks = (places: Int32Array, blocks: Float64Array) => (count: number, cut: Cut) =>
    kernel.addBlocks.bind(null, count, values, cut(places), cut(blocks, 4))
  list(variableSlot, hessian.rows, addEntries(layout.hessianAddress, hessian.values))
  list(rowSlot, kept.rows, addEntries(layout.keptAddress, kept.values))
  list(variableSlot, hessian.blocks.rows, addBlocks(layout.hessianPlaces, hessian.blocks.values))
  list(rowSlot, kept.blocks.rows, addBlocks(layout.keptPlaces, kept.blocks.values))
  list(variableSlot, strips.columns, (count, cut) =>
    kernel.addStripSquares.bind(
      null,
      count,
      values,
      cut(layout.stripPlaces, 3),
      cut(strips.rows),
      cut(strips.values, 4),
      diagonals.inverseRows,
    ),
  )
  list(variableSlot, variables.index, (count, cut) =>
    kernel.addMoved.bind(null, count, values, cut(variables.diagonal), 1, diagonals.variables, cut(variables.index)),
  )
  list(rowSlot, rows.index, (count, cut) =>
    kernel.addMoved.bind(null, count, values, cut(rows.diagonal), -1, diagonals.rows, cut(rows.index)),
  )
  return pieces.sort((a, b) => a.slot - b.slot).map(({ add }) => add)
}
