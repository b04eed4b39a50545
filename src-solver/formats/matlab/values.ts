import { InputError } from '../../network/problems.ts'
import { grouped, LIMITS } from '../limits.ts'

/** Stored row by row, as the case's tables are; MATLAB's linear order is by column. */
export interface Matrix {
  kind: 'matrix'
  rows: number
  columns: number
  data: Float64Array
  /** As an index, a logical matrix is a mask. */
  logical?: boolean
  /** The file line of each row. */
  lines?: Int32Array
}

export interface Text {
  kind: 'text'
  text: string
}

export interface CellArray {
  kind: 'cell'
  rows: number
  columns: number
  items: Value[]
}

export interface Struct {
  kind: 'struct'
  fields: Map<string, Value>
}

export type Grid = Matrix | CellArray
export type Value = Matrix | Text | CellArray | Struct

/** Stops the reading. Where no line is given, `atLine` supplies it. */
export function refuse(message: string, line?: number): never {
  throw new InputError([{ severity: 'error', message, ...(line && { line }) }])
}

export function refuseNesting(): never {
  refuse(`The data is nested more than ${LIMITS.nesting} deep.`)
}

export function atLine<T>(line: number, run: () => T): T {
  try {
    return run()
  } catch (error) {
    if (error instanceof InputError && !error.problems[0].line) refuse(error.problems[0].message, line)
    throw error
  }
}

/** What one object or one step of evaluation costs, in numbers. */
export const OBJECT_COST = 16

/** Meters all that a file makes, so that no file can exhaust the memory or run for ever. */
export class Budget {
  private left: number = LIMITS.work

  spend(numbers: number): void {
    this.left -= numbers
    if (this.left < 0) refuse(`The file computes more than Tieline allows a case (${grouped(LIMITS.work)} values).`)
  }

  matrix(rows: number, columns: number): Matrix {
    this.reserve(rows, columns, 1)
    return { kind: 'matrix', rows, columns, data: new Float64Array(rows * columns) }
  }

  cellArray(rows: number, columns: number): CellArray {
    this.reserve(rows, columns, OBJECT_COST)
    return { kind: 'cell', rows, columns, items: Array<Value>(rows * columns).fill(emptyMatrix()) }
  }

  /** A blank grid of the same kind as `model`. */
  gridLike(model: Grid, rows: number, columns: number): Grid {
    return model.kind === 'cell'
      ? this.cellArray(rows, columns)
      : { ...this.matrix(rows, columns), logical: model.logical }
  }

  private reserve(rows: number, columns: number, costPerCell: number): void {
    if (!(Math.max(rows * columns, rows, columns) <= LIMITS.matrixCells)) {
      refuse(
        `A ${grouped(rows)} × ${grouped(columns)} matrix is too large: the limit is ${grouped(LIMITS.matrixCells)} cells.`,
      )
    }
    this.spend(Math.max(rows * columns, rows, columns) * costPerCell)
  }
}

export function scalar(value: number): Matrix {
  return { kind: 'matrix', rows: 1, columns: 1, data: Float64Array.of(value) }
}

export function truth(value: boolean): Matrix {
  return { ...scalar(Number(value)), logical: true }
}

export function emptyMatrix(): Matrix {
  return { kind: 'matrix', rows: 0, columns: 0, data: new Float64Array(0) }
}

export function emptyStruct(): Struct {
  return { kind: 'struct', fields: new Map() }
}

export function sizeOf(value: Value): { rows: number; columns: number } {
  if (value.kind === 'struct') return { rows: 1, columns: 1 }
  return value.kind === 'text' ? { rows: value.text ? 1 : 0, columns: value.text.length } : value
}

export function countOf(value: Value): number {
  const { rows, columns } = sizeOf(value)
  return rows * columns
}

export function describeSize(value: Value): string {
  const { rows, columns } = sizeOf(value)
  return `${rows} × ${columns}`
}

export const KIND_NAMES = { matrix: 'numbers', text: 'text', cell: 'a cell array', struct: 'a struct' } as const

export function asMatrix(value: Value): Matrix {
  return value.kind === 'matrix' ? value : refuse(`Expected numbers but found ${KIND_NAMES[value.kind]}.`)
}

export function asGrid(value: Value): Grid {
  return value.kind === 'cell' ? value : asMatrix(value)
}

export function asNumber(value: Value): number {
  const { data } = asMatrix(value)
  return data.length === 1 ? data[0] : refuse(`Expected one number but found a ${describeSize(value)} matrix.`)
}

/** Where MATLAB's element `linear` (from 0, down the columns) is stored. */
export function storedAt(grid: Grid, linear: number): number {
  return (linear % grid.rows) * grid.columns + Math.floor(linear / grid.rows)
}

/** A grid's storage, for code that moves cells without looking at them. */
export function cellsOf(grid: Grid): { [index: number]: number | Value } {
  return grid.kind === 'cell' ? grid.items : grid.data
}

/** Variables hold copies, so assigning to a part of one may write in place. */
export function copyOf(value: Value, budget: Budget, depth = 0): Value {
  if (depth > LIMITS.nesting) refuseNesting()
  budget.spend(OBJECT_COST + countOf(value))
  if (value.kind === 'text' || (value.kind === 'matrix' && value.data.length === 0)) return value
  if (value.kind === 'matrix') return { ...value, data: value.data.slice() }
  if (value.kind === 'cell') return { ...value, items: value.items.map((item) => copyOf(item, budget, depth + 1)) }
  const copy = emptyStruct()
  for (const [name, field] of value.fields) copy.fields.set(name, copyOf(field, budget, depth + 1))
  return copy
}
