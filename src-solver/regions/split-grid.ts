import { BRANCH, BUS, BUS_TYPE, busRowsById, cell, GEN, rowOf, type Table } from '../network/case.ts'
import { rowsWhere, takeCase, type Grid } from '../network/grid.ts'
import type { ElementTables } from '../opf/model.ts'
import { takeColumns, type ScenarioSet } from '../network/scenario-set.ts'

/** The ties alone: their branch data, and of the buses at their ends the numbers and regions. */
export interface TieGrid {
  grid: Grid
  regionOfBus: Int32Array
}

/** The bus rows at the two ends of each row of a branch or DC line table. */
function endsOf(table: Table | undefined, rowById: Map<number, number>): Int32Array {
  return new Int32Array(2 * (table?.rows ?? 0)).map((_, k) =>
    rowById.get(cell(table!, k >> 1, k & 1 ? BRANCH.to : BRANCH.from))!,
  )
}

/** Cuts a grid into what each region may know, and what the coordinator may. */
export class GridSplit {
  private readonly grid: Grid
  private readonly regionOfBus: Int32Array
  private readonly rowById: Map<number, number>
  private readonly branchEnds: Int32Array
  private readonly dcEnds: Int32Array

  constructor(grid: Grid, regionOfBus: Int32Array) {
    this.grid = grid
    this.regionOfBus = regionOfBus
    this.rowById = busRowsById(grid.powerCase)
    this.branchEnds = endsOf(grid.powerCase.branch, this.rowById)
    this.dcEnds = endsOf(grid.powerCase.dcline, this.rowById)
  }

  /** A region's own buses, generators and lines, its ties, and the bus numbers at their far ends. */
  region(region: number): Grid {
    const owns = (bus: number): boolean => this.regionOfBus[bus] === region
    return this.take(owns, (from, to) => owns(from) || owns(to))
  }

  ties(): TieGrid {
    const grid = this.take(
      () => false,
      (from, to) => this.regionOfBus[from] !== this.regionOfBus[to],
    )
    const { bus } = grid.powerCase
    return {
      grid,
      regionOfBus: new Int32Array(bus.rows).map((_, i) => this.regionOfBus[this.rowById.get(cell(bus, i, BUS.id))!]),
    }
  }

  private take(owns: (bus: number) => boolean, keepsLine: (from: number, to: number) => boolean): Grid {
    const { grid, branchEnds, dcEnds } = this
    const { bus, gen, branch, dcline } = grid.powerCase
    const own = rowsWhere(bus, owns)
    const rows = {
      gen: rowsWhere(gen, (row) => owns(this.rowById.get(cell(gen, row, GEN.bus))!)),
      branch: rowsWhere(branch, (row) => keepsLine(branchEnds[2 * row], branchEnds[2 * row + 1])),
      dcline: rowsWhere(dcline, (row) => keepsLine(dcEnds[2 * row], dcEnds[2 * row + 1])),
    }
    const far = new Set<number>()
    for (const [list, ends] of [
      [rows.branch, branchEnds],
      [rows.dcline, dcEnds],
    ] as const) {
      for (const row of list) for (let k = 2 * row; k < 2 * row + 2; k++) if (!owns(ends[k])) far.add(ends[k])
    }
    const buses = [...own, ...[...far].sort((a, b) => a - b)]
    const powerCase = takeCase(grid.powerCase, { ...rows, bus: buses })
    for (let row = own.length; row < buses.length; row++) {
      blankBus(rowOf(powerCase.bus, row))
      if (powerCase.busDetail) rowOf(powerCase.busDetail, row).fill(0)
    }
    rows.dcline.forEach((row, k) => {
      if (owns(dcEnds[2 * row]) || !powerCase.dclinecost) return
      rowOf(powerCase.dclinecost, k).fill(0)
    })
    const pick = (from: Int32Array, list: number[]): Int32Array => new Int32Array(list).map((row) => from[row])
    return {
      powerCase,
      ownBusCount: own.length,
      genRows: pick(grid.genRows, rows.gen),
      branchRows: pick(grid.branchRows, rows.branch),
      dcLineRows: pick(grid.dcLineRows, rows.dcline),
      flatAngleDeg: new Float64Array(buses).map((row) => grid.flatAngleDeg[row]),
    }
  }
}

function blankBus(row: Float64Array): void {
  row.fill(0, BUS.type)
  row[BUS.type] = BUS_TYPE.pq
}

export function ownBusesOf({ powerCase, ownBusCount }: Grid): Set<number> {
  return new Set(Array.from({ length: ownBusCount }, (_, row) => cell(powerCase.bus, row, BUS.id)))
}

/** The columns of a region's own loads and units. */
export function regionScenarios(set: ScenarioSet, grid: Grid): ScenarioSet {
  const ownBuses = ownBusesOf(grid)
  const ownUnits = new Set(grid.genRows)
  const isOwn = [...set.busIds.map((id) => ownBuses.has(id)), ...set.unitRows.map((row) => ownUnits.has(row))]
  return {
    busIds: set.busIds.filter((id) => ownBuses.has(id)),
    unitRows: set.unitRows.filter((row) => ownUnits.has(row)),
    probability: set.probability,
    valuesMw: takeColumns(set, isOwn),
  }
}

/** The figures of a region's own buses and units, and of its lines and ties. */
export function regionTables(tables: ElementTables, grid: Grid): ElementTables {
  const own = { bus: ownBusesOf(grid), generator: new Set(grid.genRows), branch: new Set(grid.branchRows) }
  const cut = Object.entries(tables).map(([name, { element, ids, values }]) => {
    const isOwn = (_: number, k: number): boolean => own[element].has(ids[k])
    return [name, { element, ids: ids.filter(isOwn), values: values.filter(isOwn) }]
  })
  return Object.fromEntries(cut)
}
