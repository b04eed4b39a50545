import type { Blocks, Triplets } from '../linalg/sparse.ts'
import type { KktLayout, Placed } from './kkt-layout.ts'
import type { Nlp } from './problem.ts'

/** Entries in a piece: so few that the blocks which they reach stay in the cache for the pieces that follow. */
const PIECE = 2048
/** The matrix is cleared in pages of 2¹² values, which hold whole blocks. */
const PAGE_BITS = 12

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

/** A list of entries, and where they go: addresses in the matrix, or places, which are twice those. */
interface List {
  slots: Int32Array
  owners: Int32Array
  targets: { addresses: Int32Array } | { places: Int32Array; width: number }
  callOf(count: number, targets: Int32Array, cut: Cut): () => void
}

function listsOf(nlp: Nlp, layout: KktLayout, diagonals: Diagonals): List[] {
  const { kernel } = nlp.arena
  const { hessian, variableSlot, rowSlot } = nlp
  const { kept, condensed } = nlp.jacobian
  const { strips } = condensed
  const { values } = layout.ldl
  const entries = (slots: Int32Array, list: Triplets, addresses: Int32Array): List => ({
    ...{ slots, owners: list.rows, targets: { addresses } },
    callOf: (count, targets, cut) => kernel.scatterAdd.bind(null, count, values, targets, cut(list.values)),
  })
  const blocks = (slots: Int32Array, list: Blocks, places: Int32Array): List => ({
    ...{ slots, owners: list.rows, targets: { places, width: 1 } },
    callOf: (count, targets, cut) => kernel.addBlocks.bind(null, count, values, targets, cut(list.values, 4)),
  })
  const diagonal = (
    slots: Int32Array,
    { index, diagonal: addresses }: Placed,
    sign: 1 | -1,
    from: Float64Array,
  ): List => ({
    ...{ slots, owners: index, targets: { addresses } },
    callOf: (count, targets, cut) => kernel.addMoved.bind(null, count, values, targets, sign, from, cut(index)),
  })
  const squares: List = {
    ...{ slots: variableSlot, owners: strips.columns, targets: { places: layout.stripPlaces, width: 3 } },
    callOf: (count, targets, cut) =>
      kernel.addStripSquares.bind(
        null,
        count,
        values,
        targets,
        cut(strips.rows),
        cut(strips.values, 4),
        diagonals.inverseRows,
      ),
  }
  return [
    entries(variableSlot, hessian, layout.hessianAddress),
    entries(rowSlot, kept, layout.keptAddress),
    blocks(variableSlot, hessian.blocks, layout.hessianPlaces),
    blocks(rowSlot, kept.blocks, layout.keptPlaces),
    squares,
    diagonal(variableSlot, layout.variables, 1, diagonals.variables),
    diagonal(rowSlot, layout.rows, -1, diagonals.rows),
  ]
}

/**
 * The calls that clear a problem's matrix and add its entries. Several lists of entries reach each node's blocks, and a
 * sweep of each would fetch a large matrix from memory again. So the lists are cut into pieces, which run in the order of
 * their nodes, and a page is cleared just before the first piece that reaches it.
 */
export function assemblyOf(nlp: Nlp, layout: KktLayout, diagonals: Diagonals): (() => void)[] {
  const { arena } = nlp
  const { values } = layout.ldl
  const pieces: { slot: number; reached: Int32Array; shift: number; calls: (() => void)[] }[] = []
  for (const { slots, owners, targets, callOf } of listsOf(nlp, layout, diagonals)) {
    for (let first = 0; first < owners.length; first += PIECE) {
      const end = Math.min(first + PIECE, owners.length)
      const cut: Cut = (array, width = 1) => array.subarray(width * first, width * end) as typeof array
      const [reached, shift] =
        'places' in targets ? [cut(targets.places, targets.width), PAGE_BITS + 1] : [cut(targets.addresses), PAGE_BITS]
      pieces.push({
        slot: slots[owners[(first + end) >> 1]],
        reached,
        shift,
        calls: [callOf(end - first, reached, cut)],
      })
    }
  }
  pieces.sort((a, b) => a.slot - b.slot)

  const firstPiece = arena.integers(Math.ceil(values.length / 2 ** PAGE_BITS))
  for (const [k, { reached, shift }] of [...pieces.entries()].reverse())
    arena.kernel.markPages(reached.length, firstPiece, reached, shift, k)
  for (let page = 0, end = 1; page < firstPiece.length; page = end++) {
    while (firstPiece[end] === firstPiece[page]) end++
    const run = values.subarray(page << PAGE_BITS, end << PAGE_BITS)
    pieces[firstPiece[page]].calls.unshift(() => arena.kernel.fill(run.length, run, 0))
  }
  return pieces.flatMap(({ calls }) => calls)
}
