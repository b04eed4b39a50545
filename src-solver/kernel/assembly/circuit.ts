// Builds the admittance matrix of powerflow/circuit.ts. It is in rows, each with its diagonal first, and holds g and b for
// each entry.
import { firsts, seconds } from './arithmetic'
import { Integers, Reals } from './arrays'
import { blockIndex, columnStarts } from './pattern'

/** The rows of a graph's matrix, and the buses by rising length of their rows. `scratch` has a zero for each bus, and two more. */
export function listRows(
  count: i32,
  graphStart: Integers,
  neighbours: Integers,
  starts: Integers,
  columns: Integers,
  byLength: Integers,
  scratch: Integers,
): void {
  for (let i = 0; i < count; i++) {
    starts[i + 1] = graphStart[i + 1] + i + 1
    columns[starts[i]] = i
    for (let k = graphStart[i]; k < graphStart[i + 1]; k++) columns[k + i + 1] = neighbours[k]
    scratch[starts[i + 1] - starts[i] + 1] += 1
  }
  for (let length = 0; length < count; length++) scratch[length + 1] += scratch[length]
  for (let i = 0; i < count; i++) {
    const length = starts[i + 1] - starts[i]
    byLength[scratch[length]] = i
    scratch[length] += 1
  }
}

function entryOf(starts: Integers, columns: Integers, bus: i32, other: i32): i32 {
  let k = starts[bus]
  while (columns[k] !== other) k++
  return k
}

/** A branch has the eight numbers of `writeAdmittances` in `branchY`. */
export function addAdmittances(
  count: i32,
  ends: Integers,
  inService: Integers,
  branchY: Reals,
  starts: Integers,
  columns: Integers,
  y: Reals,
): void {
  for (let k = 0; k < count; k++) {
    if (!inService[k]) continue
    const from = ends[2 * k]
    const to = ends[2 * k + 1]
    y.addPair(2 * starts[from], firsts(branchY.pair(8 * k), branchY.pair(8 * k + 2)))
    y.addPair(2 * starts[to], seconds(branchY.pair(8 * k), branchY.pair(8 * k + 2)))
    y.addPair(2 * entryOf(starts, columns, from, to), firsts(branchY.pair(8 * k + 4), branchY.pair(8 * k + 6)))
    y.addPair(2 * entryOf(starts, columns, to, from), seconds(branchY.pair(8 * k + 4), branchY.pair(8 * k + 6)))
  }
}

/** Where the block of each of the matrix's entries lies in the factor of lu.ts. */
export function findBlockAddresses(
  count: i32,
  starts: Integers,
  columns: Integers,
  positions: Integers,
  pattern: usize,
  addresses: Integers,
): void {
  for (let i = 0; i < count; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const row = positions[i]
      const column = positions[columns[k]]
      const mirror = row < column ? columnStarts(pattern)[count] : 0
      addresses[k] = 4 * (blockIndex(pattern, max(row, column), min(row, column)) + mirror)
    }
  }
}
