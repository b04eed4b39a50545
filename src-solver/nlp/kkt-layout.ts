import { BlockLdl } from '../linalg/block-ldl.ts'
import { graphOf } from '../linalg/graph.ts'
import { TIER } from '../linalg/ordering.ts'
import { analyse } from '../linalg/symbolic.ts'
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
  /** For the products of two entries that share a condensed row, or a leaf. */
  condensedPairAddress: Int32Array
  leafPairAddress: Int32Array
  /** Diagonals of the slots that nothing took, in nodes that this part owns. */
  idleDiagonals: Int32Array
}

function place({ arena }: Nlp, ldl: BlockLdl, slots: Int32Array): Placed {
  const [index, lane] = [arena.integers(slots.length), arena.integers(slots.length)]
  const count = arena.kernel.listPlaced(slots.length, index, lane, ldl.positions, slots)
  const diagonal = arena.integers(count)
  arena.kernel.findEntryAddresses(count, diagonal, ldl.table, ldl.positions, slots, index, slots, index)
  return { index: index.subarray(0, count), lane: lane.subarray(0, count), diagonal }
}

function idleDiagonals({ arena, nodes, slotsTaken }: Nlp, ldl: BlockLdl): Int32Array {
  const idle: number[] = []
  nodes.forEach((role, node) => {
    if (role.kind === 'shared' && !role.owned) return
    for (let slot = 4 * node + slotsTaken[node]; slot < 4 * node + 4; slot++)
      idle.push(ldl.address(ldl.laneOf(slot), ldl.laneOf(slot)))
  })
  return arena.copyIntegers(idle)
}

export function layOutKkt(nlp: Nlp): KktLayout {
  const { arena, variableSlot, rowSlot, hessian, nodes } = nlp
  const { kernel } = arena
  const { kept, condensed, leaf } = nlp.jacobian
  const entries = [
    { rowSlots: rowSlot, ...kept },
    { rowSlots: variableSlot, ...hessian },
  ]
  const pairs = [
    { owners: condensed.rows, slots: variableSlot, members: condensed.columns, gap: 0 },
    { owners: leaf.columns, slots: rowSlot, members: leaf.rows, gap: 1 },
  ].map((runs) => ({ ...runs, count: kernel.countPairs(runs.owners.length, runs.owners, runs.gap) }))

  const ends = arena.integers(2 * (kept.rows.length + hessian.rows.length + pairs[0].count + pairs[1].count))
  let length = 0
  for (const { rowSlots, rows, columns } of entries) {
    length = kernel.addEntryEdges(rows.length, ends, length, rowSlots, rows, variableSlot, columns)
  }
  for (const { owners, slots, members } of pairs)
    length = kernel.addPairEdges(owners.length, ends, length, owners, slots, members)
  const tiers = nodes.map(({ kind }) => (kind === 'shared' ? TIER.boundary : TIER[kind]))
  const ldl = new BlockLdl(analyse(graphOf(nodes.length, ends.subarray(0, length)), tiers), arena)

  const [keptAddress, hessianAddress] = entries.map(({ rowSlots, rows, columns }) => {
    const addresses = arena.integers(rows.length)
    kernel.findEntryAddresses(rows.length, addresses, ldl.table, ldl.positions, rowSlots, rows, variableSlot, columns)
    return addresses
  })
  const [condensedPairAddress, leafPairAddress] = pairs.map(({ owners, slots, members, gap, count }) => {
    const addresses = arena.integers(count)
    kernel.findPairAddresses(owners.length, addresses, ldl.table, ldl.positions, owners, slots, members, gap)
    return addresses
  })
  return {
    ldl,
    variables: place(nlp, ldl, variableSlot),
    rows: place(nlp, ldl, rowSlot),
    keptAddress,
    hessianAddress,
    condensedPairAddress,
    leafPairAddress,
    idleDiagonals: idleDiagonals(nlp, ldl),
  }
}
