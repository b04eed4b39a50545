import { BlockLdl } from '../linalg/block-ldl.ts'
import { graphOf } from '../linalg/graph.ts'
import { TIER } from '../linalg/ordering.ts'
import { analyse } from '../linalg/symbolic.ts'
import { NO_SLOT, type Nlp } from './problem.ts'

/** Products of two entries that share an eliminated row or leaf (`through`), and where each one is added. */
export interface EntryPairs {
  first: Int32Array
  second: Int32Array
  through: Int32Array
  address: Int32Array
}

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
  condensedPairs: EntryPairs
  leafPairs: EntryPairs
  /** Diagonals of the slots that nothing took, in nodes that this part owns. */
  idleDiagonals: Int32Array
}

/** The two slots that each of a list of matrix entries joins. */
interface SlotPairs {
  a: Int32Array
  b: Int32Array
}

function gather(source: Int32Array, indices: Int32Array): Int32Array {
  const result = new Int32Array(indices.length)
  for (let k = 0; k < indices.length; k++) result[k] = source[indices[k]]
  return result
}

/** All pairs within each run of equal `owners`; `gap` 0 pairs each entry with itself too. */
function pairsWithin(owners: Int32Array, gap: 0 | 1): Omit<EntryPairs, 'address'> {
  let count = 0
  for (let k = 0, run = 0; k < owners.length; k++) {
    if (owners[k] !== owners[run]) run = k
    count += k - run + 1 - gap
  }
  const first = new Int32Array(count)
  const second = new Int32Array(count)
  for (let k = 0, run = 0, next = 0; k < owners.length; k++) {
    if (owners[k] !== owners[run]) run = k
    for (let other = run; other <= k - gap; other++) {
      first[next] = k
      second[next++] = other
    }
  }
  return { first, second, through: gather(owners, first) }
}

/** Appends the nodes that the entries join, leaving out the repeats that come in runs. */
function addEdges(ends: number[], { a, b }: SlotPairs): void {
  for (let k = 0, lastLow = -1, lastHigh = -1; k < a.length; k++) {
    const low = Math.min(a[k], b[k]) >> 2
    const high = Math.max(a[k], b[k]) >> 2
    if (low === high || (low === lastLow && high === lastHigh)) continue
    ends.push((lastLow = low), (lastHigh = high))
  }
}

function addresses(ldl: BlockLdl, { a, b }: SlotPairs): Int32Array {
  const result = new Int32Array(a.length)
  for (let k = 0; k < a.length; k++) result[k] = ldl.address(ldl.laneOf(a[k]), ldl.laneOf(b[k]))
  return result
}

function place(ldl: BlockLdl, slots: Int32Array, taken: Uint8Array): Placed {
  const all = new Int32Array(slots.length)
  let count = 0
  for (let i = 0; i < slots.length; i++) if (slots[i] !== NO_SLOT) all[count++] = i
  const index = all.slice(0, count)
  const own = gather(slots, index)
  const lane = new Int32Array(count)
  for (let k = 0; k < count; k++) {
    taken[own[k]] = 1
    lane[k] = ldl.laneOf(own[k])
  }
  return { index, lane, diagonal: addresses(ldl, { a: own, b: own }) }
}

function idleSlots({ nodes }: Nlp, taken: Uint8Array): Int32Array {
  const idle: number[] = []
  for (let slot = taken.indexOf(0); slot >= 0; slot = taken.indexOf(0, slot + 1)) {
    const role = nodes[slot >> 2]
    if (role.kind !== 'shared' || role.owned) idle.push(slot)
  }
  return new Int32Array(idle)
}

export function layOutKkt(nlp: Nlp): KktLayout {
  const { variableSlot, rowSlot, hessian, nodes } = nlp
  const { kept, condensed, leaf } = nlp.jacobian
  const condensedPairs = pairsWithin(condensed.rows, 0)
  const leafPairs = pairsWithin(leaf.columns, 1)
  const condensedSlots = gather(variableSlot, condensed.columns)
  const leafSlots = gather(rowSlot, leaf.rows)
  const joins: SlotPairs[] = [
    { a: gather(rowSlot, kept.rows), b: gather(variableSlot, kept.columns) },
    { a: gather(variableSlot, hessian.rows), b: gather(variableSlot, hessian.columns) },
    { a: gather(condensedSlots, condensedPairs.first), b: gather(condensedSlots, condensedPairs.second) },
    { a: gather(leafSlots, leafPairs.first), b: gather(leafSlots, leafPairs.second) },
  ]
  const ends: number[] = []
  for (const join of joins) addEdges(ends, join)
  const tiers = nodes.map(({ kind }) => (kind === 'shared' ? TIER.boundary : TIER[kind]))
  const ldl = new BlockLdl(analyse(graphOf(nodes.length, ends), tiers))

  const [keptAddress, hessianAddress, condensedAddress, leafAddress] = joins.map((join) => addresses(ldl, join))
  const taken = new Uint8Array(4 * nodes.length)
  const variables = place(ldl, variableSlot, taken)
  const rows = place(ldl, rowSlot, taken)
  const idle = idleSlots(nlp, taken)
  return {
    ldl,
    variables,
    rows,
    keptAddress,
    hessianAddress,
    condensedPairs: { ...condensedPairs, address: condensedAddress },
    leafPairs: { ...leafPairs, address: leafAddress },
    idleDiagonals: addresses(ldl, { a: idle, b: idle }),
  }
}
