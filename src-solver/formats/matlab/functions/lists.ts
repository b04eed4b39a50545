import { eachPart } from '../complex.ts'
import { select } from '../indexing.ts'
import { pairwise, transpose } from '../operators.ts'
import {
  asGrid,
  asMatrix,
  asNumber,
  asText,
  type Budget,
  countOf,
  elementsOf,
  type Grid,
  type Matrix,
  OBJECT_COST,
  refuse,
  SAVE_IT_PLAIN,
  storedAt,
  type Value,
} from '../values.ts'
import type { Builtin, Builtins } from './builtin.ts'
import { sumOf } from '../../../network/quantities.ts'

type Key = number | string

/** Without a dimension, MATLAB works along a row vector and down anything else. */
function isAcross({ rows, columns }: Grid, dimension: Value | undefined): boolean {
  if (!dimension) return rows === 1 && columns !== 1
  return [1, 2].includes(asNumber(dimension)) ? asNumber(dimension) === 2 : refuse('The dimension must be 1 or 2.')
}

/** Maps each column, or each row, to a list of numbers. */
function eachLine(
  input: Value,
  dimension: Value | undefined,
  budget: Budget,
  map: (line: number[]) => number[],
): Matrix {
  const matrix = asMatrix(input)
  const across = isAcross(matrix, dimension)
  const { rows, columns, data } = across ? matrix : asMatrix(transpose(matrix, budget))
  const count = rows + columns === 0 && !dimension ? 1 : rows
  budget.spend(data.length + count * OBJECT_COST)
  const lines = Array.from({ length: count }, (_, row) =>
    map(Array.from(data.subarray(row * columns, (row + 1) * columns))),
  )
  const result = budget.matrix(count, lines[0]?.length ?? 1)
  lines.forEach((line, row) => result.data.set(line, row * result.columns))
  return across ? result : asMatrix(transpose(result, budget))
}

function linear(map: (line: number[]) => number[]): Builtin {
  const run = ([input, dimension]: Value[], budget: Budget): Value =>
    input.kind === 'complex'
      ? eachPart(input, (part) => run([part, dimension], budget))
      : eachLine(input, dimension, budget, map)
  return { takes: [1, 2], run }
}

function reduction(reduce: (line: number[]) => number, logical = false): Builtin {
  return {
    takes: [1, 2],
    run: ([input, dimension], budget) => ({ ...eachLine(input, dimension, budget, (line) => [reduce(line)]), logical }),
  }
}

/** MATLAB's `min` and `max` pass over NaN. */
function extreme(choose: (a: number, b: number) => number): Builtin {
  const combine = (a: number, b: number): number => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : choose(a, b))
  const best = (line: number[]): number => line.reduce((a, b) => combine(a, b), NaN)
  return {
    takes: [1, 2, 3],
    run([left, right, dimension], budget) {
      if (right && !dimension) return pairwise(asMatrix(left), asMatrix(right), combine, budget)
      if (countOf(left) === 0) return [left, left]
      return [
        eachLine(left, dimension, budget, (line) => [best(line)]),
        eachLine(left, dimension, budget, (line) => [Math.max(0, line.indexOf(best(line))) + 1]),
      ]
    },
  }
}

function vector(numbers: number[], across: boolean, budget: Budget): Matrix {
  const result = across ? budget.matrix(1, numbers.length) : budget.matrix(numbers.length, 1)
  result.data.set(numbers)
  return result
}

function find([input, most, end]: Value[], budget: Budget, wanted: number): Value[] {
  const matrix = asMatrix(input)
  budget.spend(matrix.data.length)
  const all: number[] = []
  for (let k = 0; k < matrix.data.length; k++) if (matrix.data[storedAt(matrix, k)] !== 0) all.push(k)
  const count = most ? Math.min(asNumber(most), all.length) : all.length
  const found = end && asText(end) === 'last' ? all.slice(all.length - count) : all.slice(0, count)
  const listed = (place: (k: number) => number): Matrix => vector(found.map(place), matrix.rows === 1, budget)
  if (wanted < 2) return [listed((k) => k + 1)]
  return [listed((k) => (k % matrix.rows) + 1), listed((k) => Math.floor(k / matrix.rows) + 1)]
}

/** Numbers or names, in MATLAB's order. One text counts as one name. */
function keysOf(value: Value, budget: Budget): Key[] {
  if (value.kind === 'text') return [value.text]
  return elementsOf(asGrid(value), budget).map<Key>(value.kind === 'cell' ? asText : asNumber)
}

function isMember([input, set]: Value[], budget: Budget): Value[] {
  if (input.kind === 'text' && set.kind === 'text')
    refuse(`Tieline does not run ismember on two texts. ${SAVE_IT_PLAIN}`)
  const first = new Map<Key, number>()
  keysOf(set, budget).forEach((key, k) => first.has(key) || Number.isNaN(key) || first.set(key, k + 1))
  const { rows, columns } = input.kind === 'text' ? { rows: 1, columns: 1 } : asGrid(input)
  const places = budget.matrix(rows, columns)
  keysOf(input, budget).forEach((key, k) => (places.data[storedAt(places, k)] = first.get(key) ?? 0))
  return [{ ...places, data: places.data.map(Math.sign), logical: true }, places]
}

/** NaN sorts last. */
function compare(a: Key, b: Key): number {
  return a < b ? -1 : a > b ? 1 : Number(Number.isNaN(a)) - Number(Number.isNaN(b))
}

function sortedPlaces(keys: Key[], sign = 1): number[] {
  return keys.map((_, k) => k + 1).sort((a, b) => sign * compare(keys[a - 1], keys[b - 1]))
}

/** The elements at those places, from 1, and the places. A row stays a row; all else becomes a column. */
function picked(grid: Grid, places: number[], budget: Budget): Value[] {
  const index = vector(places, grid.rows === 1, budget)
  return [select(grid, [index], budget), index]
}

function sort([input, order]: Value[], budget: Budget): Value[] {
  const grid = asGrid(input)
  if (grid.rows > 1 && grid.columns > 1) refuse(`Tieline sorts lists, and tables with sortrows. ${SAVE_IT_PLAIN}`)
  return picked(grid, sortedPlaces(keysOf(grid, budget), order && asText(order) === 'descend' ? -1 : 1), budget)
}

/** A negative column sorts downwards. */
function sortRows([input, by]: Value[], budget: Budget): Value[] {
  const matrix = asMatrix(input)
  const columns = by ? [...asMatrix(by).data] : Array.from({ length: matrix.columns }, (_, k) => k + 1)
  let order = vector(
    Array.from({ length: matrix.rows }, (_, k) => k + 1),
    false,
    budget,
  )
  for (const column of columns.toReversed()) {
    const keys = keysOf(select(matrix, [order, vector([Math.abs(column)], true, budget)], budget), budget)
    order = asMatrix(picked(order, sortedPlaces(keys, Math.sign(column)), budget)[0])
  }
  return [select(matrix, [order, 'all'], budget), order]
}

/** The distinct elements that `keeps` accepts, in order. */
function distinct(input: Value, budget: Budget, keeps: (key: Key) => boolean): Value[] {
  const grid = asGrid(input)
  const keys = keysOf(grid, budget)
  const places = sortedPlaces(keys).filter(
    (place, k, sorted) => keys[place - 1] !== keys[sorted[k - 1] - 1] && keeps(keys[place - 1]),
  )
  return picked(grid, places, budget)
}

function setOperation(keepsMembers: boolean): Builtin {
  return {
    takes: [2],
    run([left, right], budget) {
      const members = new Set(keysOf(right, budget))
      return distinct(left, budget, (key) => (members.has(key) && !Number.isNaN(key)) === keepsMembers)
    },
  }
}

export const LISTS: Builtins = {
  sum: linear((line) => [sumOf(line)]),
  mean: linear((line) => [sumOf(line) / line.length]),
  cumsum: linear((line) => {
    let total = 0
    return line.map((x) => (total += x))
  }),
  prod: reduction((line) => line.reduce((product, x) => product * x, 1)),
  any: reduction((line) => Number(line.some(Boolean)), true),
  all: reduction((line) => Number(!line.includes(0)), true),
  min: extreme(Math.min),
  max: extreme(Math.max),
  find: { takes: [1, 2, 3], run: find },
  ismember: { takes: [2], run: isMember },
  sort: { takes: [1, 2], run: sort },
  sortrows: { takes: [1, 2], run: sortRows },
  unique: { takes: [1], run: ([input], budget) => distinct(input, budget, () => true) },
  setdiff: setOperation(false),
  intersect: setOperation(true),
}
