import { componentsOf } from '../linalg/graph.ts'
import { terminalsOf, type Terminals } from './terminals.ts'
import { BRANCH, BUS, BUS_TYPE, cell, DCLINE, GEN, rowOf, type PowerCase, type Table } from './case.ts'
import { InputError } from './problems.ts'

/** What a solver is given: the equipment in service, of a whole case or of one region, with a reference in each island. */
export interface Grid {
  powerCase: PowerCase
  /** The bus rows from here on stand for the far ends of a region's ties, and hold nothing but the bus number. */
  ownBusCount: number
  /** The row of the user's case, counted from 1, of each row of these tables. */
  genRows: Int32Array
  branchRows: Int32Array
  dcLineRows: Int32Array
  /** For each bus, the angle of its island's reference. */
  flatAngleDeg: Float64Array
}

/** Rows of a case's tables, counted from 0. */
export interface RowChoice {
  bus: number[]
  gen: number[]
  branch: number[]
  dcline: number[]
}

export function rowsWhere(table: Table | undefined, keep: (row: number) => boolean): number[] {
  const rows: number[] = []
  for (let row = 0; row < (table?.rows ?? 0); row++) if (keep(row)) rows.push(row)
  return rows
}

export function busRowsInService({ bus }: PowerCase): number[] {
  return rowsWhere(bus, (row) => cell(bus, row, BUS.type) !== BUS_TYPE.isolated)
}

function takeRows({ data: source, columns }: Table, rows: number[]): Table {
  const data = new Float64Array(rows.length * columns)
  for (let first = 0, end = 1; first < rows.length; first = end++) {
    while (rows[end] === rows[end - 1] + 1) end++
    data.set(source.subarray(rows[first] * columns, (rows[end - 1] + 1) * columns), first * columns)
  }
  return { rows: rows.length, columns, data }
}

function shareOrTakeRows(table: Table, rows: number[]): Table {
  return rows.length === table.rows && rows.every((row, k) => row === k) ? table : takeRows(table, rows)
}

/** The numeric tables of those rows alone. `gen`, `branch` and `gencost` may be the source's own, so are not to be changed. */
export function takeCase(source: PowerCase, rows: RowChoice): PowerCase {
  const { gen, gencost, dcline, dclinecost, busDetail, genDetail, branchDetail } = source
  const pricesReactive = gencost && gencost.rows >= 2 * gen.rows
  const costRows = pricesReactive ? [...rows.gen, ...rows.gen.map((row) => row + gen.rows)] : rows.gen
  return {
    name: source.name,
    baseMva: source.baseMva,
    bus: takeRows(source.bus, rows.bus),
    gen: shareOrTakeRows(gen, rows.gen),
    branch: shareOrTakeRows(source.branch, rows.branch),
    gencost: gencost && shareOrTakeRows(gencost, costRows),
    dcline: dcline && takeRows(dcline, rows.dcline),
    dclinecost: dclinecost?.rows ? takeRows(dclinecost, rows.dcline) : undefined,
    ...(busDetail && { busDetail: takeRows(busDetail, rows.bus) }),
    ...(genDetail && { genDetail: takeRows(genDetail, rows.gen) }),
    ...(branchDetail && { branchDetail: takeRows(branchDetail, rows.branch) }),
    extras: [],
  }
}

/** Every row of a case, whether in service or not. */
export function wholeGrid(powerCase: PowerCase): Grid {
  const { bus, gen, branch, dcline } = powerCase
  const rowsOf = (table: Table | undefined): Int32Array => new Int32Array(table?.rows ?? 0).map((_, row) => row + 1)
  return {
    powerCase,
    ownBusCount: bus.rows,
    genRows: rowsOf(gen),
    branchRows: rowsOf(branch),
    dcLineRows: rowsOf(dcline),
    flatAngleDeg: new Float64Array(bus.rows),
  }
}

export function listOfBuses(ids: number[]): string {
  const more = ids.length > 8 ? ` and ${ids.length - 8} more` : ''
  return `${ids.length > 1 ? 'buses' : 'bus'} ${ids.slice(0, 8).join(', ')}${more}`
}

/** Each bus's island, and whether a generator or a DC line stands at each bus and in each island. */
function findIslands(
  busCount: number,
  rows: RowChoice,
  at: Terminals,
): { islandOf: Int32Array; hasSource: Uint8Array; islandHasSource: Uint8Array } {
  const joins = new Uint8Array(at.branch.length / 2)
  for (let k = 0; k < rows.branch.length; k++) joins[rows.branch[k]] = 1
  const islandOf = componentsOf(busCount, at.branch, joins)
  const hasSource = new Uint8Array(busCount)
  const islandHasSource = new Uint8Array(busCount)
  const sources = [
    ...rows.gen.map((row) => at.gen[row]),
    ...rows.dcline.flatMap((row) => [at.dcline[2 * row], at.dcline[2 * row + 1]]),
  ]
  for (const row of sources) hasSource[row] = islandHasSource[islandOf[row]] = 1
  return { islandOf, hasSource, islandHasSource }
}

/** Each island's reference: its first reference bus, or else its first PV bus that runs, or else any that runs. */
function chooseReferences(
  bus: Table,
  rows: number[],
  islandOf: Int32Array,
  hasSource: Uint8Array,
): Map<number, number> {
  const rank = (row: number): number => {
    const type = cell(bus, row, BUS.type)
    return type === BUS_TYPE.reference ? 3 : hasSource[row] * (type === BUS_TYPE.pv ? 2 : 1)
  }
  const references = new Map<number, number>()
  const best = new Uint8Array(bus.rows)
  for (const row of rows) {
    if (rank(row) <= best[islandOf[row]]) continue
    best[islandOf[row]] = rank(row)
    references.set(islandOf[row], row)
  }
  return references
}

function refuseStrandedLoad(bus: Table, dead: number[]): void {
  const loaded = dead.filter((row) => cell(bus, row, BUS.loadMw) || cell(bus, row, BUS.loadMvar))
  if (!loaded.length) return
  const loadMw = loaded.reduce((sum, row) => sum + cell(bus, row, BUS.loadMw), 0)
  const buses = listOfBuses(loaded.map((row) => cell(bus, row, BUS.id)))
  throw new InputError(
    `${+loadMw.toFixed(3)} MW of load at ${buses} is on an island with no running generator. ` +
      'Put a branch or a generator in service there, or take the island out of service: the diagram offers that, and in a case file it is bus type 4.',
  )
}

/** Leaves out what is out of service, and gives each island a reference. Load that nothing can feed is refused. */
export function prepareGrid(source: PowerCase, options: { dcLines: boolean }): { grid: Grid; warnings: string[] } {
  const { bus, gen, branch, dcline } = source
  const at = terminalsOf(source)
  const live = new Uint8Array(bus.rows)
  const joinsLive = (ends: Int32Array, row: number): boolean =>
    live[ends[2 * row]] === 1 && live[ends[2 * row + 1]] === 1
  const liveBuses = busRowsInService(source)
  for (let k = 0; k < liveBuses.length; k++) live[liveBuses[k]] = 1
  const rows: RowChoice = {
    bus: liveBuses,
    gen: rowsWhere(gen, (row) => cell(gen, row, GEN.status) > 0 && live[at.gen[row]] === 1),
    branch: rowsWhere(branch, (row) => cell(branch, row, BRANCH.status) !== 0 && joinsLive(at.branch, row)),
    dcline: rowsWhere(
      options.dcLines || source.dcLinesOn ? dcline : undefined,
      (row) => cell(dcline!, row, DCLINE.status) !== 0 && joinsLive(at.dcline, row),
    ),
  }
  if (!rows.gen.length) throw new InputError('The case has no generator in service.')

  const warnings: string[] = []
  const { islandOf, hasSource, islandHasSource } = findIslands(bus.rows, rows, at)
  const dead = rows.bus.filter((row) => !islandHasSource[islandOf[row]])
  if (dead.length) {
    refuseStrandedLoad(bus, dead)
    warnings.push(
      `Left out, with no load and no path to a generator: ${listOfBuses(dead.map((row) => cell(bus, row, BUS.id)))}.`,
    )
    for (const row of dead) live[row] = 0
    rows.bus = rows.bus.filter((row) => live[row])
    rows.branch = rows.branch.filter((row) => joinsLive(at.branch, row))
  }

  const references = chooseReferences(bus, rows.bus, islandOf, hasSource)
  const powerCase = takeCase(source, rows)
  for (const row of references.values()) {
    if (cell(bus, row, BUS.type) === BUS_TYPE.reference) continue
    rowOf(powerCase.bus, rows.bus.indexOf(row))[BUS.type] = BUS_TYPE.reference
    warnings.push(`Bus ${cell(bus, row, BUS.id)} serves as the reference of its island, which names none.`)
  }
  const fromOne = (list: number[]): Int32Array => new Int32Array(list).map((row) => row + 1)
  const grid: Grid = {
    powerCase,
    ownBusCount: rows.bus.length,
    genRows: fromOne(rows.gen),
    branchRows: fromOne(rows.branch),
    dcLineRows: fromOne(rows.dcline),
    flatAngleDeg: new Float64Array(rows.bus).map((row) => cell(bus, references.get(islandOf[row])!, BUS.vaDeg)),
  }
  return { grid, warnings }
}
