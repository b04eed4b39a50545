import { BRANCH, BUS, BUS_TYPE, busRowsById, cell, DCLINE, GEN, type PowerCase } from './case.ts'
import { equipmentNames } from './equipment-names.ts'
import type { InputProblem, TableName } from './problems.ts'

/** What a fault stands in the way of. */
export type Stops = 'everything' | 'solving' | 'optimisation' | 'dc-lines' | 'nothing'

/** Columns by the names that MATPOWER's tables give them. */
export type Columns = { name: string; column: number }[]

/** Of each gravity, so that a table of millions of NaN does not fill the memory with messages. */
const MOST_KEPT = 10_000

const ELEMENTS = {
  bus: 'bus',
  gen: 'generator',
  gencost: 'generator',
  branch: 'branch',
  dcline: 'dcline',
  dclinecost: 'dcline',
} as const

/** The faults found in a case so far, and the lookups that the checks share. Rows count from 0. */
export class Findings {
  readonly powerCase: PowerCase
  readonly busRows: Map<number, number>
  readonly found: { stops: Stops; problem: InputProblem }[] = []
  private readonly isolatedIds = new Set<number>()
  private readonly counts = new Map<Stops, number>()

  constructor(powerCase: PowerCase) {
    this.powerCase = powerCase
    this.busRows = busRowsById(powerCase)
    this.busRows.forEach(
      (row, id) => cell(powerCase.bus, row, BUS.type) === BUS_TYPE.isolated && this.isolatedIds.add(id),
    )
  }

  add(stops: Stops, message: string, table?: TableName, row?: number): void {
    const count = this.counts.get(stops) ?? 0
    if (count === MOST_KEPT) return
    this.counts.set(stops, count + 1)
    const line = table && row !== undefined && this.powerCase[table]?.lines?.[row]
    const place = { ...(table && { table }), ...(row !== undefined && { row: row + 1 }), ...(line && { line }) }
    const severity = stops === 'everything' ? 'error' : 'warning'
    this.found.push({ stops, problem: { severity, message: this.named(message, table, row), ...place } })
  }

  /** Where equipment has ids, as in PSS/E, a row's number tells its owner nothing. */
  private named(message: string, table?: TableName, row?: number): string {
    const { powerCase } = this
    if (!powerCase.machineIds || !table || row === undefined) return message
    const names = equipmentNames(powerCase)
    if (table === 'bus' && /^Bus \d/.test(message)) return names.spelledOut(message)
    const element = ELEMENTS[table]
    const details = names.details({ element, id: element === 'bus' ? cell(powerCase.bus, row, BUS.id) : row + 1 })
    return details ? `${details}: ${message}` : message
  }

  busInService(id: number): boolean {
    return !this.isolatedIds.has(id)
  }

  generatorInService(row: number): boolean {
    const { gen } = this.powerCase
    return cell(gen, row, GEN.status) > 0 && this.busInService(cell(gen, row, GEN.bus))
  }

  branchInService(row: number): boolean {
    const { branch } = this.powerCase
    return (
      cell(branch, row, BRANCH.status) !== 0 &&
      this.busInService(cell(branch, row, BRANCH.from)) &&
      this.busInService(cell(branch, row, BRANCH.to))
    )
  }

  dcLineInService(row: number): boolean {
    const { dcline } = this.powerCase
    return (
      dcline !== undefined &&
      cell(dcline, row, DCLINE.status) > 0 &&
      this.busInService(cell(dcline, row, DCLINE.from)) &&
      this.busInService(cell(dcline, row, DCLINE.to))
    )
  }
}

/** Checks on one row. A fault in equipment that is out of service stops nothing. */
export class RowCheck {
  private readonly findings: Findings
  private readonly table: TableName
  private readonly row: number
  /** The table's cells, and where the row starts among them. */
  private readonly cells: Float64Array
  private readonly start: number
  private readonly inService: boolean

  constructor(findings: Findings, table: TableName, row: number, inService: boolean) {
    this.findings = findings
    this.table = table
    this.row = row
    const { data, columns } = findings.powerCase[table]!
    this.cells = data
    this.start = row * columns
    this.inService = inService
  }

  value(column: number): number {
    return this.cells[this.start + column]
  }

  fault(stops: Stops, message: string): void {
    if (this.inService) this.findings.add(stops, message, this.table, this.row)
    else this.findings.add('nothing', `${message} It is out of service.`, this.table, this.row)
  }

  finite(stops: Stops, columns: Columns): void {
    for (let k = 0; k < columns.length; k++) {
      const value = this.cells[this.start + columns[k].column]
      if (!(Math.abs(value) < Infinity))
        this.fault(stops, `${columns[k].name} is ${spelled(value)}; it must be a finite number.`)
    }
  }

  /** A limit may be infinite on its own side. */
  limits(stops: Stops, name: string, minColumn: number, maxColumn: number): void {
    const min = this.cells[this.start + minColumn]
    const max = this.cells[this.start + maxColumn]
    if (!(min < Infinity)) this.fault(stops, `${name}min is ${spelled(min)}; it must be a number or -Inf.`)
    else if (!(max > -Infinity)) this.fault(stops, `${name}max is ${spelled(max)}; it must be a number or Inf.`)
    else if (min > max) this.fault(stops, `${name}min (${min}) is above ${name}max (${max}).`)
  }

  busExists(stops: Stops, role: string, column: number): void {
    const id = this.value(column)
    if (!this.findings.busRows.has(id)) this.fault(stops, `${role} bus ${id}, which is missing from the bus table.`)
  }
}

function spelled(value: number): string {
  return String(value).replace('Infinity', 'Inf')
}
