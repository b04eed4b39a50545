import { refuseSizes } from './operators.ts'
import { type Budget, cellsOf, countOf, describeSize, type Grid, type Matrix, refuse, storedAt } from './values.ts'

export type Index = Matrix | 'all'

/** `grid(indices)`. */
export function select(grid: Grid, indices: Index[], budget: Budget): Grid {
  if (checked(indices).length === 1) return selectLinear(grid, indices[0], budget)
  const rows = existing(indices[0], grid.rows, 'Row', budget)
  const columns = existing(indices[1], grid.columns, 'Column', budget)
  return pick(grid, rows, columns, budget)
}

/** `grid(indices) = source`, in place unless the grid has to grow. */
export function assign(grid: Grid, indices: Index[], source: Grid, budget: Budget): Grid {
  if (grid.kind !== source.kind) refuse('Numbers and cell arrays cannot be assigned into one another.')
  const result =
    checked(indices).length === 1
      ? assignLinear(grid, indices[0], source, budget)
      : assignBlock(grid, indices, source, budget)
  if (result.kind === 'matrix' && source.kind === 'matrix' && !source.logical) result.logical = false
  return result
}

/** `grid(indices) = []`. */
export function remove(grid: Grid, indices: Index[], budget: Budget): Grid {
  if (checked(indices).length === 1 && (grid.rows === 1 || grid.columns === 1)) {
    return remove(grid, grid.rows === 1 ? ['all', indices[0]] : [indices[0], 'all'], budget)
  }
  if (indices.length === 1 || !indices.includes('all')) refuse('Only whole rows or whole columns can be deleted.')
  const kept = (index: Index, extent: number, what: string): Float64Array => {
    const gone = new Uint8Array(extent)
    for (const place of existing(index, extent, what, budget)) gone[place] = 1
    return places('all', extent, budget).filter((place) => !gone[place])
  }
  return indices[1] === 'all'
    ? pick(grid, kept(indices[0], grid.rows, 'Row'), places('all', grid.columns, budget), budget)
    : pick(grid, places('all', grid.rows, budget), kept(indices[1], grid.columns, 'Column'), budget)
}

function checked(indices: Index[]): Index[] {
  return indices.length === 1 || indices.length === 2 ? indices : refuse('A table takes one or two indices.')
}

/** The places, from 0, that an index names. */
function places(index: Index, extent: number, budget: Budget): Float64Array {
  const count = index === 'all' ? extent : index.data.length
  budget.spend(count)
  const found = new Float64Array(count)
  let next = 0
  for (let k = 0; k < count; k++) {
    const value = index === 'all' ? k + 1 : index.data[storedAt(index, k)]
    if (index !== 'all' && index.logical) {
      if (value) found[next++] = k
    } else if (Number.isInteger(value) && value >= 1) found[next++] = value - 1
    else refuse(`An index must be a whole number from 1, not ${value}.`)
  }
  return next === count ? found : found.subarray(0, next)
}

function existing(index: Index, extent: number, what: string, budget: Budget): Float64Array {
  const found = places(index, extent, budget)
  if (reach(found) > extent) refuse(`${what} ${reach(found)} does not exist: there are ${extent}.`)
  return found
}

function reach(found: Float64Array): number {
  return found.reduce((most, place) => Math.max(most, place + 1), 0)
}

function pick(grid: Grid, rows: Float64Array, columns: Float64Array, budget: Budget): Grid {
  const result = budget.gridLike(grid, rows.length, columns.length)
  const [from, to] = [cellsOf(grid), cellsOf(result)]
  let next = 0
  for (const row of rows) for (const column of columns) to[next++] = from[row * grid.columns + column]
  const lines = grid.kind === 'matrix' && grid.lines
  if (result.kind === 'matrix' && lines) result.lines = Int32Array.from(rows, (row) => lines[row])
  return result
}

function selectLinear(grid: Grid, index: Index, budget: Budget): Grid {
  const found = existing(index, countOf(grid), 'Element', budget)
  const result = budget.gridLike(grid, ...linearShape(grid, index, found.length))
  const [from, to] = [cellsOf(grid), cellsOf(result)]
  found.forEach((place, k) => (to[storedAt(result, k)] = from[storedAt(grid, place)]))
  return result
}

/** A vector indexed by a vector keeps its own direction; otherwise the index gives the shape. */
function linearShape(grid: Grid, index: Index, count: number): [rows: number, columns: number] {
  if (index === 'all') return [count, 1]
  if (isVector(grid) && countOf(grid) > 1 && isVector(index)) return grid.rows === 1 ? [1, count] : [count, 1]
  if (index.logical) return index.rows === 1 ? [1, count] : [count, 1]
  return [index.rows, index.columns]
}

function isVector(grid: Grid): boolean {
  return grid.rows === 1 || grid.columns === 1
}

function assignLinear(grid: Grid, index: Index, source: Grid, budget: Budget): Grid {
  const found = places(index, countOf(grid), budget)
  const single = countOf(source) === 1
  if (!single && countOf(source) !== found.length)
    refuse(`${countOf(source)} values do not fit ${found.length} places.`)
  let result = grid
  if (reach(found) > countOf(grid)) {
    if (grid.rows > 1 && grid.columns > 1) refuse(`A ${describeSize(grid)} table has no element ${reach(found)}.`)
    result = grid.rows > 1 ? grown(grid, reach(found), 1, budget) : grown(grid, 1, reach(found), budget)
  }
  const [from, to] = [cellsOf(source), cellsOf(result)]
  found.forEach((place, k) => (to[storedAt(result, place)] = from[single ? 0 : storedAt(source, k)]))
  return result
}

function assignBlock(grid: Grid, indices: Index[], source: Grid, budget: Budget): Grid {
  // In a table with no size yet, `:` takes its extent from what is assigned.
  const blank = grid.rows === 0 && grid.columns === 0
  const extent = (own: number, other: Index): number =>
    other !== 'all' && countOf(other) === 1 ? countOf(source) : own
  const rows = places(indices[0], blank ? extent(source.rows, indices[1]) : grid.rows, budget)
  const columns = places(indices[1], blank ? extent(source.columns, indices[0]) : grid.columns, budget)
  const count = rows.length * columns.length
  const single = countOf(source) === 1
  const alongLine = (rows.length === 1 || columns.length === 1) && isVector(source)
  if (!single && !(countOf(source) === count && (source.rows === rows.length || alongLine || count === 0))) {
    refuseSizes({ ...source, rows: rows.length, columns: columns.length }, source)
  }
  budget.spend(count)
  const result = grown(grid, Math.max(grid.rows, reach(rows)), Math.max(grid.columns, reach(columns)), budget)
  const [from, to] = [cellsOf(source), cellsOf(result)]
  let next = 0
  for (const row of rows) for (const column of columns) to[row * result.columns + column] = from[single ? 0 : next++]
  if (result !== grid && result.kind === 'matrix' && source.kind === 'matrix') {
    rows.forEach((row, k) => row >= grid.rows && result.lines?.fill(source.lines?.[k] ?? 0, row, row + 1))
  }
  return result
}

function grown(grid: Grid, rows: number, columns: number, budget: Budget): Grid {
  if (rows === grid.rows && columns === grid.columns) return grid
  const result = budget.gridLike(grid, rows, columns)
  const [from, to] = [cellsOf(grid), cellsOf(result)]
  for (let row = 0; row < grid.rows; row++) {
    for (let column = 0; column < grid.columns; column++) to[row * columns + column] = from[row * grid.columns + column]
  }
  if (result.kind === 'matrix' && grid.kind === 'matrix' && grid.lines) {
    result.lines = new Int32Array(rows)
    result.lines.set(grid.lines.subarray(0, rows))
  }
  return result
}
