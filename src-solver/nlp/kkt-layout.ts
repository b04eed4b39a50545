import { BlockLdl } from '../linalg/block-ldl.ts'
import { graphOf } from '../linalg/graph.ts'
import type { Matrix } from '../linalg/sparse.ts'
import { analyse, TIER } from '../linalg/symbolic.ts'
import type { Nlp } from './problem.ts'

/** The variables or rows that have a slot, with the lane and the diagonal's address of each. */
export interface Placed {
  index: Int32Array
  lane: Int32Array
  diagonal: Int32Array
}

/** Where every number of a problem goes in its factorised matrix. Computed once. */
export interface KktLayout {
  ldl: BlockLdl
  variables: Placed
  rows: Placed
  keptAddress: Int32Array
  hessianAddress: Int32Array
  /** Of blocks and strips, as the kernel's `addBlocks` and `addStripSquares` read them. */
  keptPlaces: Int32Array
  hessianPlaces: Int32Array
  stripPlaces: Int32Array
  /** The condensed rows, with each variable's lane for its column. */
  condensedByLane: Matrix
  /** For the products of two entries that share a condensed row, or a leaf. */
  condensedPairAddress: Int32Array
  leafPairAddress: Int32Array
  /** Diagonals of the slots that nothing took, in nodes that this part owns. */
  idleDiagonals: Int32Array
}

function place({ arena }: Nlp, ldl: BlockLdl, slots: Int32Array): Placed {
  const [index, lane] = [arena.integers(slots.length), arena.integers(slots.length)]
  const count = arena.kernel.listPlaced(slots.length, index, lane, ldl.pattern.positionOf, slots)
  const diagonal = arena.integers(count)
  arena.kernel.findEntryAddresses(
    count,
    diagonal,
    ldl.pattern.table,
    ldl.pattern.positionOf,
    slots,
    index,
    slots,
    index,
  )
  return { index: index.subarray(0, count), lane: lane.subarray(0, count), diagonal }
}

/** A variable or a row of a shared node, and its place in a boundary vector. */
export interface SharedEntry {
  index: number
  place: number
  owned: boolean
  summed?: boolean
}

/** Those of `placed` that lie in shared nodes. `slots` are the variables' or the rows'. */
export function sharedEntriesOf(
  { nodes }: Nlp,
  ldl: BlockLdl,
  { index, lane }: Placed,
  slots: Int32Array,
): SharedEntry[] {
  if (!ldl.boundaryVector.length) return []
  const firstLane = 4 * ldl.pattern.interior
  const entries: SharedEntry[] = []
  for (let k = 0; k < index.length; k++) {
    const role = nodes[slots[index[k]] >> 2]
    if (role.kind === 'shared')
      entries.push({ index: index[k], place: lane[k] - firstLane, owned: role.owned, summed: role.summed })
  }
  return entries
}

function idleDiagonals({ arena, nodes, slotsTaken }: Nlp, ldl: BlockLdl): Int32Array {
  const idle: number[] = []
  for (let node = 0; node < nodes.length; node++) {
    if (slotsTaken[node] === 4) continue
    const role = nodes[node]
    if (role.kind === 'shared' && !role.owned) continue
    for (let slot = 4 * node + slotsTaken[node]; slot < 4 * node + 4; slot++)
      idle.push(ldl.address(ldl.laneOf(slot), ldl.laneOf(slot)))
  }
  return arena.copyIntegers(idle)
}

/** Entries, or blocks by their first entries, between the slots rowSlots[rows[k]] and variableSlot[columns[k]]. */
interface Places {
  rowSlots: Int32Array
  rows: Int32Array
  columns: Int32Array
}

/** Runs of entries with one owner, whose members lie in `slots`. With `gap` 0 a member pairs with itself too. */
interface Runs {
  owners: Int32Array
  slots: Int32Array
  members: Int32Array
  gap: number
  pairCount: number
}

function factorFor({ arena, nodes, variableSlot }: Nlp, entries: Places[], runs: Runs[]): BlockLdl {
  const { kernel } = arena
  const most = [...entries.map(({ rows }) => rows.length), ...runs.map(({ pairCount }) => pairCount)]
  const ends = arena.integers(2 * most.reduce((sum, count) => sum + count))
  let length = 0
  for (const { rowSlots, rows, columns } of entries)
    length = kernel.addEntryEdges(rows.length, ends, length, rowSlots, rows, variableSlot, columns)
  for (const { owners, slots, members } of runs)
    length = kernel.addPairEdges(owners.length, ends, length, owners, slots, members)
  const tiers = nodes.map(({ kind }) => (kind === 'free' ? TIER.free : kind === 'late' ? TIER.late : TIER.boundary))
  return new BlockLdl(analyse(graphOf(nodes.length, ends.subarray(0, length), arena), { tiers }))
}

export function layOutKkt(nlp: Nlp): KktLayout {
  const { arena, variableSlot, rowSlot, hessian } = nlp
  const { kernel } = arena
  const { kept, condensed, leaf } = nlp.jacobian
  const { strips } = condensed
  const between = (rows: Int32Array, columns: Int32Array): Places => ({ rowSlots: variableSlot, rows, columns })
  const [keptEntries, keptBlocks] = [kept, kept.blocks].map(({ rows, columns }) => ({
    rowSlots: rowSlot,
    rows,
    columns,
  }))
  const [hessianEntries, hessianBlocks] = [hessian, hessian.blocks].map(({ rows, columns }) => between(rows, columns))
  const across = between(strips.columns, strips.farColumns)
  const runs = [
    { owners: condensed.rows, slots: variableSlot, members: condensed.columns, gap: 0 },
    { owners: leaf.columns, slots: rowSlot, members: leaf.rows, gap: 1 },
  ].map((run) => ({ ...run, pairCount: kernel.countPairs(run.owners.length, run.owners, run.gap) }))
  const ldl = factorFor(nlp, [keptBlocks, keptEntries, hessianBlocks, hessianEntries, across], runs)
  const { table, positionOf } = ldl.pattern

  const addressesOf = ({ rowSlots, rows, columns }: Places): Int32Array => {
    const addresses = arena.integers(rows.length)
    kernel.findEntryAddresses(rows.length, addresses, table, positionOf, rowSlots, rows, variableSlot, columns)
    return addresses
  }
  const placesOf = (...lists: Places[]): Int32Array => {
    const places = arena.integers(lists.length * lists[0].rows.length)
    lists.forEach(({ rowSlots, rows, columns }, k) => {
      const own = places.subarray(k)
      kernel.findBlockPlaces(rows.length, own, lists.length, table, positionOf, rowSlots, rows, variableSlot, columns)
    })
    return places
  }
  const lanesOf = (variables: Int32Array): Int32Array => {
    const lanes = arena.integers(variables.length)
    kernel.findLanes(variables.length, lanes, positionOf, variableSlot, variables)
    return lanes
  }
  const [condensedPairAddress, leafPairAddress] = runs.map(({ owners, slots, members, gap, pairCount }) => {
    const addresses = arena.integers(pairCount)
    kernel.findPairAddresses(owners.length, addresses, table, positionOf, owners, slots, members, gap)
    return addresses
  })
  return {
    ldl,
    variables: place(nlp, ldl, variableSlot),
    rows: place(nlp, ldl, rowSlot),
    keptAddress: addressesOf(keptEntries),
    hessianAddress: addressesOf(hessianEntries),
    keptPlaces: placesOf(keptBlocks),
    hessianPlaces: placesOf(hessianBlocks),
    stripPlaces: placesOf(
      between(strips.columns, strips.columns),
      between(strips.farColumns, strips.farColumns),
      across,
    ),
    condensedByLane: {
      ...condensed,
      columns: lanesOf(condensed.columns),
      strips: { ...strips, columns: lanesOf(strips.columns), farColumns: lanesOf(strips.farColumns) },
    },
    condensedPairAddress,
    leafPairAddress,
    idleDiagonals: idleDiagonals(nlp, ldl),
  }
}
