// Finds, once for each problem, which nodes its entries join and where they lie in the factor. See nlp/kkt-layout.ts.
// An entry joins the slots rowSlots[rows[k]] and columnSlots[columns[k]]; a slot is 4 × node + 0…3.
import { Integers } from './arrays'
import { blockRows, columnStarts, item } from './pattern'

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
  let low = item(columnStarts(pattern), column >> 2)
  for (let high = item(columnStarts(pattern), (column >> 2) + 1) - 1; low < high;) {
    const middle = (low + high) >> 1
    if (item(blockRows(pattern), middle) < row >> 2) low = middle + 1
    else high = middle
  }
  return 16 * low + 4 * (column & 3) + (row & 3)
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
