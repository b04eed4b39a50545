/** A numeric MATPOWER table, row-major. */
export interface Table {
  rows: number
  columns: number
  data: Float64Array
  /** The file line of each row, where the source has lines. */
  lines?: Int32Array
}

/** A value of a field that Tieline does not interpret, kept so that an export loses nothing. */
export type ExtraValue =
  | { kind: 'matrix'; rows: number; columns: number; data: Float64Array }
  | { kind: 'text'; text: string }
  | { kind: 'cell'; rows: number; columns: number; items: ExtraValue[] }
  | { kind: 'struct'; fields: [name: string, value: ExtraValue][] }

/** A load or a shunt at 1 pu, with the bus table's signs. One that is out of service draws nothing. */
export interface BusItem {
  kind: 'load' | 'shunt' | 'switched-shunt'
  bus: number
  id: string
  mw: number
  mvar: number
  /** Of a load: its parts that go with the voltage, and the distributed generation that trips with it. */
  parts?: Record<`${'current' | 'admittance' | 'given'}${'Mw' | 'Mvar'}`, number>
}

/** Branches in series that are switched as one line: the numbers of its buses from end to end. */
export interface LineGroup {
  circuitId: string
  buses: number[]
}

/**
 * A case as its file states it: every row, in MW and degrees. `bus`, `gen` and `branch` have at least the
 * 13, 21 and 13 columns of MATPOWER's version 2.
 */
export interface PowerCase {
  name: string
  baseMva: number
  bus: Table
  gen: Table
  branch: Table
  gencost?: Table
  dcline?: Table
  dclinecost?: Table
  busNames?: string[]
  genFuels?: string[]
  genTypes?: string[]
  /** By row. With its end buses, a circuit id tells a branch from those beside it, as a machine id does a unit. */
  circuitIds?: string[]
  branchNames?: string[]
  machineIds?: string[]
  dcLineNames?: string[]
  /** The numbers of the buses that stand for three-winding transformers. Each winding is a branch to its star point. */
  starBuses?: number[]
  /** What MATPOWER's tables have no columns for, row for row with `bus`, `gen` and `branch`. */
  busDetail?: Table
  genDetail?: Table
  branchDetail?: Table
  /** The single loads and shunts that the bus table adds up, and the lines in sections, which a contingency may name. */
  busItems?: BusItem[]
  lineGroups?: LineGroup[]
  /** The DC lines are part of the case, whatever a study's settings say. */
  dcLinesOn?: boolean
  /** A power flow follows PSS/E: a swing bus has no Q limit, and a plant that is stored at its limit starts there. */
  psseRules?: boolean
  /** Every unit is priced at 1 for each MWh, at the user's wish, so that costs are MW and not money. */
  leastLosses?: boolean
  extras: [name: string, value: ExtraValue][]
}

export const BUS = {
  id: 0,
  type: 1,
  loadMw: 2,
  loadMvar: 3,
  shuntMw: 4,
  shuntMvar: 5,
  area: 6,
  vm: 7,
  vaDeg: 8,
  baseKv: 9,
  zone: 10,
  vmMax: 11,
  vmMin: 12,
} as const

export const BUS_TYPE = { pq: 1, pv: 2, reference: 3, isolated: 4 } as const

export const GEN = {
  bus: 0,
  pMw: 1,
  qMvar: 2,
  qMax: 3,
  qMin: 4,
  vm: 5,
  baseMva: 6,
  status: 7,
  pMax: 8,
  pMin: 9,
  pc1: 10,
  pc2: 11,
  qc1Min: 12,
  qc1Max: 13,
  qc2Min: 14,
  qc2Max: 15,
  ramp30: 18,
} as const

export const BRANCH = {
  from: 0,
  to: 1,
  r: 2,
  x: 3,
  b: 4,
  rateA: 5,
  rateB: 6,
  rateC: 7,
  tap: 8,
  shiftDeg: 9,
  status: 10,
  angleMin: 11,
  angleMax: 12,
} as const

/**
 * The bus table's load is that at 1 pu. These shares of it go with the voltage (current) and with its square
 * (admittance). `fixed` is drawn besides, and is not load: converters and motors, less distributed generation.
 */
export const BUS_DETAIL = {
  currentShareP: 0,
  currentShareQ: 1,
  admittanceShareP: 2,
  admittanceShareQ: 3,
  fixedMw: 4,
  fixedMvar: 5,
} as const

/** The bus whose voltage a unit holds, or 0 for its own, and its weight among the units that hold that bus. */
export const GEN_DETAIL = { regulatedBus: 0, reactiveWeight: 1 } as const

/** Shunts that are switched with a branch, per unit and outside its tap: line reactors, and magnetising. */
export const BRANCH_DETAIL = { gFrom: 0, bFrom: 1, gTo: 2, bTo: 3 } as const

export const COST = { model: 0, count: 3, first: 4 } as const

export const COST_MODEL = { piecewise: 1, polynomial: 2 } as const

export const DCLINE = {
  from: 0,
  to: 1,
  status: 2,
  pFrom: 3,
  pTo: 4,
  qFrom: 5,
  qTo: 6,
  vmFrom: 7,
  vmTo: 8,
  pMin: 9,
  pMax: 10,
  qMinFrom: 11,
  qMaxFrom: 12,
  qMinTo: 13,
  qMaxTo: 14,
  loss0: 15,
  loss1: 16,
} as const

/** One cell; `row` counts from 0. */
export function cell(table: Table, row: number, column: number): number {
  return table.data[row * table.columns + column]
}

/** A view of one row; `row` counts from 0. */
export function rowOf(table: Table, row: number): Float64Array {
  return table.data.subarray(row * table.columns, (row + 1) * table.columns)
}

/** A copy with at least `columns` columns; new ones hold zeros. */
export function widened(table: Table, columns = table.columns): Table {
  if (columns <= table.columns) return { ...table, data: table.data.slice() }
  const data = new Float64Array(table.rows * columns)
  for (let row = 0; row < table.rows; row++) data.set(rowOf(table, row), row * columns)
  return { ...table, columns, data }
}

/** A three-winding transformer's star point is not one of the file's buses. */
export function busCountOf({ bus, starBuses = [] }: PowerCase): number {
  return bus.rows - starBuses.length
}

/** The row of each bus number, from 0; of duplicates, the first. */
export function busRowsById({ bus: { data, columns, rows: count } }: PowerCase): Map<number, number> {
  const rows = new Map<number, number>()
  for (let row = 0; row < count; row++) {
    const id = data[row * columns + BUS.id]
    if (!rows.has(id)) rows.set(id, row)
  }
  return rows
}
