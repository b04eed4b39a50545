// Reads a block pattern (see linalg/symbolic.ts) through a table of its arrays' addresses.
import { Integers } from './arrays'

export function columnStarts(pattern: usize): Integers {
  return load<Integers>(pattern, 0)
}

export function blockRows(pattern: usize): Integers {
  return load<Integers>(pattern, 4)
}

export function updateStarts(pattern: usize): Integers {
  return load<Integers>(pattern, 8)
}

export function updateColumns(pattern: usize): Integers {
  return load<Integers>(pattern, 12)
}

export function updateBlocks(pattern: usize): Integers {
  return load<Integers>(pattern, 16)
}

/** Returns a table that gives, for each block row of the column, the address of its block of `1 << shift` bytes. */
export function scatterColumn(pattern: usize, column: i32, values: usize, shift: usize): Integers {
  const table = load<Integers>(pattern, 20)
  const rows = blockRows(pattern)
  const end = columnStarts(pattern)[column + 1]
  for (let p = columnStarts(pattern)[column]; p < end; p++) table[rows[p]] = <i32>(values + ((<usize>p) << shift))
  return table
}

/** The index of the block at (`row`, `column`), which must be in the pattern, with `row` ≥ `column`. */
export function blockIndex(pattern: usize, row: i32, column: i32): i32 {
  let low = columnStarts(pattern)[column]
  if (row === column) return low
  for (let high = columnStarts(pattern)[column + 1] - 1; low < high;) {
    const middle = (low + high) >> 1
    if (blockRows(pattern)[middle] < row) low = middle + 1
    else high = middle
  }
  return low
}
