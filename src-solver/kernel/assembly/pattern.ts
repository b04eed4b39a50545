// Reads a block pattern (see linalg/symbolic.ts) through a table of its arrays' addresses.

export function item(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2))
}

export function columnStarts(pattern: usize): usize {
  return load<u32>(pattern, 0)
}

export function blockRows(pattern: usize): usize {
  return load<u32>(pattern, 4)
}

export function updateStarts(pattern: usize): usize {
  return load<u32>(pattern, 8)
}

export function updateColumns(pattern: usize): usize {
  return load<u32>(pattern, 12)
}

export function updateBlocks(pattern: usize): usize {
  return load<u32>(pattern, 16)
}

/** Returns a table that gives, for each block row of the column, the address of its block of `1 << shift` bytes. */
export function scatterColumn(pattern: usize, column: i32, values: usize, shift: usize): usize {
  const table = <usize>load<u32>(pattern, 20)
  const rows = blockRows(pattern)
  const end = item(columnStarts(pattern), column + 1)
  for (let p = item(columnStarts(pattern), column); p < end; p++) {
    store<u32>(table + ((<usize>item(rows, p)) << 2), <u32>(values + ((<usize>p) << shift)))
  }
  return table
}
