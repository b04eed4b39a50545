// Finds, once for each problem, which nodes its entries join and where they lie in the factor. See nlp/kkt-layout.ts.
// An entry joins the slots rowSlots[rows[k]] and columnSlots[columns[k]]; a slot is 4 × node + 0…3.
import { Integers } from './arrays'
import { blockIndex } from './pattern'

/** Appends an edge, unless it is a loop or the one just before. Returns the new length. */
function addEdge(ends: Integers, length: i32, a: i32, b: i32): i32 {
  const low = min(a, b) >> 2
  const high = max(a, b) >> 2
  if (low === high || (length > 0 && ends[length - 2] === low && ends[length - 1] === high)) return length
  ends[length] = low
  ends[length + 1] = high
  return length + 2
}

export function addEntryEdges(
  count: i32,
  ends: Integers,
  length: i32,
  rowSlots: Integers,
  rows: Integers,
  columnSlots: Integers,
  columns: Integers,
): i32 {
  for (let k = 0; k < count; k++) length = addEdge(ends, length, rowSlots[rows[k]], columnSlots[columns[k]])
  return length
}

/** The pairs of `addPairs`, whose members have the slots slots[members[k]]. */
export function countPairs(count: i32, owners: Integers, gap: i32): i32 {
  let pairs = 0
  for (let k = 0, run = 0; k < count; k++) {
    if (owners[k] !== owners[run]) run = k
    pairs += k - run + 1 - gap
  }
  return pairs
}

export function addPairEdges(
  count: i32,
  ends: Integers,
  length: i32,
  owners: Integers,
  slots: Integers,
  members: Integers,
): i32 {
  for (let k = 0, run = 0; k < count; k++) {
    if (owners[k] !== owners[run]) run = k
    for (let other = run; other < k; other++) length = addEdge(ends, length, slots[members[k]], slots[members[other]])
  }
  return length
}

function laneOf(positions: Integers, slot: i32): i32 {
  return 4 * positions[slot >> 2] + (slot & 3)
}

function addressOf(pattern: usize, positions: Integers, slotA: i32, slotB: i32): i32 {
  const row = max(laneOf(positions, slotA), laneOf(positions, slotB))
  const column = min(laneOf(positions, slotA), laneOf(positions, slotB))
  return 16 * blockIndex(pattern, row >> 2, column >> 2) + 4 * (column & 3) + (row & 3)
}

export function findEntryAddresses(
  count: i32,
  addresses: Integers,
  pattern: usize,
  positions: Integers,
  rowSlots: Integers,
  rows: Integers,
  columnSlots: Integers,
  columns: Integers,
): void {
  for (let k = 0; k < count; k++)
    addresses[k] = addressOf(pattern, positions, rowSlots[rows[k]], columnSlots[columns[k]])
}

/** Every `stride`th of `places` gets that of a 2×2 block, as `addBlocks` reads it. */
export function findBlockPlaces(
  count: i32,
  places: Integers,
  stride: i32,
  pattern: usize,
  positions: Integers,
  rowSlots: Integers,
  rows: Integers,
  columnSlots: Integers,
  columns: Integers,
): void {
  for (let k = 0; k < count; k++) {
    const row = rowSlots[rows[k]]
    const column = columnSlots[columns[k]]
    const transposed = laneOf(positions, row) < laneOf(positions, column)
    places[stride * k] = 2 * addressOf(pattern, positions, row, column) + <i32>transposed
  }
}

export function findLanes(count: i32, lanes: Integers, positions: Integers, slots: Integers, members: Integers): void {
  for (let k = 0; k < count; k++) lanes[k] = laneOf(positions, slots[members[k]])
}

/** Makes `user` the user of the page of each address, `address >> shift`. */
export function markPages(count: i32, users: Integers, addresses: Integers, shift: i32, user: i32): void {
  for (let k = 0; k < count; k++) users[addresses[k] >> shift] = user
}

export function findPairAddresses(
  count: i32,
  addresses: Integers,
  pattern: usize,
  positions: Integers,
  owners: Integers,
  slots: Integers,
  members: Integers,
  gap: i32,
): void {
  for (let k = 0, run = 0, next = 0; k < count; k++) {
    if (owners[k] !== owners[run]) run = k
    for (let other = run; other <= k - gap; other++, next++) {
      addresses[next] = addressOf(pattern, positions, slots[members[k]], slots[members[other]])
    }
  }
}

/** Lists the indices that have a slot, with their lanes. Returns how many there are. */
export function listPlaced(count: i32, indices: Integers, lanes: Integers, positions: Integers, slots: Integers): i32 {
  let placed = 0
  for (let i = 0; i < count; i++) {
    if (slots[i] < 0) continue
    indices[placed] = i
    lanes[placed++] = laneOf(positions, slots[i])
  }
  return placed
}

/**
 * The first owner that has entries in two places, or −1. `seen` has a zero for each owner, which becomes 1 where it has an
 * entry. With `runs`, entries that are adjacent count as one.
 */
export function findScattered(count: i32, owners: Integers, seen: usize, runs: bool): i32 {
  for (let k = 0; k < count; k++) {
    if (runs && k && owners[k] === owners[k - 1]) continue
    if (load<u8>(seen + owners[k])) return owners[k]
    store<u8>(seen + owners[k], 1)
  }
  return -1
}

/** The first leaf that is in a condensed row and in another, or −1. */
export function findSharedLeaf(count: i32, rows: Integers, leaves: Integers, rowSlots: Integers): i32 {
  for (let k = 1; k < count; k++) {
    if (leaves[k] === leaves[k - 1] && min(rowSlots[rows[k]], rowSlots[rows[k - 1]]) < 0) return leaves[k]
  }
  return -1
}

/** The first index whose next does not have the next slot of the same node, or −1. */
export function findUnpaired(count: i32, indices: Integers, slots: Integers): i32 {
  for (let k = 0; k < count; k++) {
    const slot = slots[indices[k]]
    if (slot < 0 || (slot & 3) === 3 || slots[indices[k] + 1] !== slot + 1) return indices[k]
  }
  return -1
}
