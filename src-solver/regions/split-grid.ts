import { BUS, BUS_TYPE, cell, rowOf } from '../network/case.ts'
import { takeCase, type Grid, type RowChoice } from '../network/grid.ts'
import { terminalsOf, type Terminals } from '../network/terminals.ts'
import type { ElementTables } from '../opf/model.ts'
import { takeColumns, type ScenarioSet } from '../network/scenario-set.ts'

/** The ties alone: their branch data, and of the buses at their ends the numbers and regions. */
export interface TieGrid {
  grid: Grid
  regionOfBus: Int32Array
}

const LINES = ['branch', 'dcline'] as const

/** Rows of the grid: those that a piece takes whole, and the buses at its ties' ends that it knows by number alone. */
interface Piece extends RowChoice {
  far: Set<number>
}

const emptyPiece = (): Piece => ({ bus: [], gen: [], branch: [], dcline: [], far: new Set() })

const farBusesOf = ({ far }: Piece): number[] => [...far].sort((a, b) => a - b)

/** Cuts a grid into what each region may know, and what the coordinator may. */
export class GridSplit {
  private readonly grid: Grid
  private readonly regionOfBus: Int32Array
  private readonly terminals: Terminals
  private readonly regionPieces = new Map<number, Piece>()
  private readonly tiePiece = emptyPiece()

  constructor(grid: Grid, regionOfBus: Int32Array) {
    this.grid = grid
    this.regionOfBus = regionOfBus
    const { gen } = (this.terminals = terminalsOf(grid.powerCase))
    for (let row = 0; row < regionOfBus.length; row++) this.pieceAt(row).bus.push(row)
    for (let row = 0; row < gen.length; row++) this.pieceAt(gen[row]).gen.push(row)
    for (const table of LINES) this.shareOut(table)
  }

  /** A region's own buses, generators and lines, its ties, and the bus numbers at their far ends. */
  region(region: number): Grid {
    return this.take(this.regionPieces.get(region) ?? emptyPiece())
  }

  ties(): TieGrid {
    const { tiePiece, regionOfBus } = this
    return { grid: this.take(tiePiece), regionOfBus: Int32Array.from(farBusesOf(tiePiece), (row) => regionOfBus[row]) }
  }

  private pieceAt(bus: number): Piece {
    const region = this.regionOfBus[bus]
    return this.regionPieces.get(region) ?? this.regionPieces.set(region, emptyPiece()).get(region)!
  }

  private shareOut(table: (typeof LINES)[number]): void {
    const ends = this.terminals[table]
    for (let row = 0; 2 * row < ends.length; row++) {
      const from = ends[2 * row]
      const to = ends[2 * row + 1]
      this.pieceAt(from)[table].push(row)
      if (this.regionOfBus[from] === this.regionOfBus[to]) continue
      this.pieceAt(to)[table].push(row)
      this.tiePiece[table].push(row)
      this.pieceAt(from).far.add(to)
      this.pieceAt(to).far.add(from)
      this.tiePiece.far.add(from).add(to)
    }
  }

  private take(rows: Piece): Grid {
    const { grid, terminals } = this
    const own = rows.bus
    const buses = own.concat(farBusesOf(rows))
    const powerCase = takeCase(grid.powerCase, { ...rows, bus: buses })
    for (let row = own.length; row < buses.length; row++) {
      blankBus(rowOf(powerCase.bus, row))
      if (powerCase.busDetail) rowOf(powerCase.busDetail, row).fill(0)
    }
    rows.dcline.forEach((row, k) => {
      if (!rows.far.has(terminals.dcline[2 * row]) || !powerCase.dclinecost) return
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
