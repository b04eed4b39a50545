import { SPLIT_FIELD } from '../../formats/read-case.ts'
import { writeCase } from '../../formats/write-case.ts'
import { BUS, busRowsById, cell, COST, COST_MODEL, rowOf, type PowerCase, type Table } from '../../network/case.ts'
import type { Grid } from '../../network/grid.ts'
import { InputError } from '../../network/problems.ts'
import { assignRegions } from '../../regions/partition/assign-regions.ts'
import { checkOptimisation, runtimeSettings, type RuntimeSettings } from '../settings.ts'
import { WholeNetwork, type Split } from '../whole-network.ts'
import { FILE_FORMAT, studyNameOf } from './part.ts'

export interface PartFile {
  name: string
  text: string
}

/** MATPOWER's input columns. Those beyond hold the results of an earlier solve. */
const INPUT_COLUMNS = { bus: 13, gen: 21, branch: 13, dcline: 17 }

type Field = [name: string, source: string, meaning: string]

/** A MATPOWER file for each region's operator, and one for the coordinator. */
export function writeParts(
  powerCase: PowerCase,
  choice: Pick<RuntimeSettings, 'regions' | 'dcLines'>,
): { files: PartFile[]; split: Split } {
  const settings = runtimeSettings.parse({ regions: choice.regions, dcLines: choice.dcLines, scenarios: 0 })
  checkOptimisation(powerCase, settings)
  const whole = new WholeNetwork({ powerCase, settings })
  const split = whole.split(assignRegions(powerCase, settings.regions))
  if (split.regions.length < 2) throw new InputError('The case has one region, and a split needs two or more.')
  const writer = new PartWriter(powerCase, split)
  return {
    files: [writer.coordinatorFile(), ...split.regions.map(({ region, grid }) => writer.regionFile(region, grid))],
    split: { ...split, warnings: [...whole.summary().warnings, ...split.warnings] },
  }
}

class PartWriter {
  private readonly source: PowerCase
  private readonly split: Split
  private readonly regionOf: Map<number, number>

  constructor(source: PowerCase, split: Split) {
    const { grid, regionOfBus } = split.ties
    this.source = source
    this.split = split
    this.regionOf = new Map(busIds(grid).map((id, row) => [id, regionOfBus[row]]))
  }

  coordinatorFile(): PartFile {
    const { grid } = this.split.ties
    const regions = list(this.split.regions.map(({ region }) => region))
    const header = [
      'function mpc = tieline_coordinator',
      '% The tie lines of a case that Tieline has split among operators, and nothing else of it.',
      '% Run the study with: tieline coordinate coordinator.m --nats URL',
    ]
    const fields: Field[] = [['regions', regions, 'The regions that take part.'], ...this.sharedFields(grid)]
    const tables = { ...inputTables(grid), ...this.lineNames(grid), gencost: undefined, dclinecost: undefined }
    return { name: 'coordinator.m', text: this.text(header, fields, tables) }
  }

  regionFile(region: number, grid: Grid): PartFile {
    const { busNames, genFuels, genTypes, machineIds, starBuses, leastLosses } = this.source
    const name = `region-${region}.m`
    const header = [
      `function mpc = tieline_region_${region}`,
      `% Region ${region} of a case that Tieline has split among operators: its own equipment, and its tie lines.`,
      '% Keep it to yourself and edit it as any MATPOWER case. A tie line must read the same in every file that has it.',
      `% Serve it with: tieline region ${name} --nats URL`,
    ]
    const fields: Field[] = [
      ['region', String(region), 'The region that this file holds.'],
      ...this.sharedFields(grid),
      ['gen_rows', list(grid.genRows), 'The number by which results name each row of mpc.gen.'],
    ]
    const rowById = busRowsById(this.source)
    const ownIds = busIds(grid).slice(0, grid.ownBusCount)
    const tables = {
      ...inputTables(grid),
      ...this.lineNames(grid),
      busNames: busNames && ownIds.map((id) => busNames[rowById.get(id)!]),
      genFuels: ofRows(genFuels, grid.genRows),
      genTypes: ofRows(genTypes, grid.genRows),
      machineIds: ofRows(machineIds, grid.genRows),
      starBuses: starBuses?.filter((id) => ownIds.includes(id)),
      leastLosses,
    }
    return { name, text: this.text(header, fields, tables) }
  }

  private lineNames({ branchRows, dcLineRows }: Grid): Partial<PowerCase> {
    const { circuitIds, branchNames, dcLineNames } = this.source
    return {
      circuitIds: ofRows(circuitIds, branchRows),
      branchNames: ofRows(branchNames, branchRows),
      dcLineNames: ofRows(dcLineNames, dcLineRows),
    }
  }

  private sharedFields(grid: Grid): Field[] {
    const far = busIds(grid).slice(grid.ownBusCount)
    const ends = far.map((id) => `\t${id}\t${this.regionOf.get(id)};\n`).join('')
    const angles = new Set(grid.flatAngleDeg).size > 1 ? grid.flatAngleDeg : [grid.flatAngleDeg[0] ?? 0]
    const fields: Field[] = [
      ['far_buses', `[\n${ends}]`, 'The buses at the ends of ties that mpc.bus does not hold: number, region.'],
      ['start_angle', list(angles), "The reference bus's angle in degrees: one for all buses, or one for each."],
      ['branch_rows', list(grid.branchRows), 'The number by which all files and results name each row of mpc.branch.'],
    ]
    return grid.dcLineRows.length
      ? [...fields, ['dcline_rows', list(grid.dcLineRows), 'The same for mpc.dcline.']]
      : fields
  }

  private text(header: string[], fields: Field[], tables: PowerCase): string {
    const study = studyNameOf(this.source.name)
    const all: Field[] = [
      ['format', String(FILE_FORMAT), 'The layout of this file.'],
      ['study', `'${study}'`, 'The same in all files of the study. Letters, digits, - and _.'],
      ...fields,
    ]
    const assignments = all.map(([name, source, meaning]) => `% ${meaning}\nmpc.${SPLIT_FIELD}.${name} = ${source};`)
    const written = writeCase(tables)
    return [header.join('\n'), ...assignments, written.slice(written.indexOf('mpc.version'))].join('\n\n')
  }
}

function busIds({ powerCase: { bus } }: Grid): number[] {
  return Array.from({ length: bus.rows }, (_, row) => cell(bus, row, BUS.id))
}

function ofRows(names: string[] | undefined, rows: Int32Array): string[] | undefined {
  return names && rows.length ? Array.from(rows, (row) => names[row - 1]) : undefined
}

function list(values: Iterable<number>): string {
  return `[${[...values].join(' ')}]`
}

function inputTables({ powerCase, ownBusCount }: Grid): PowerCase {
  const { bus, busDetail, gen, branch, dcline, dclinecost } = powerCase
  const hasDcLines = dcline !== undefined && dcline.rows > 0
  return {
    ...powerCase,
    name: 'part',
    bus: corner(bus, ownBusCount, INPUT_COLUMNS.bus),
    busDetail: busDetail && corner(busDetail, ownBusCount, busDetail.columns),
    gen: corner(gen, gen.rows, INPUT_COLUMNS.gen),
    branch: corner(branch, branch.rows, INPUT_COLUMNS.branch),
    dcline: hasDcLines ? corner(dcline, dcline.rows, INPUT_COLUMNS.dcline) : undefined,
    dclinecost: hasDcLines && dclinecost ? withFreeCurves(dclinecost) : undefined,
  }
}

function corner(table: Table, rows: number, columns: number): Table {
  const data = new Float64Array(rows * columns)
  for (let row = 0; row < rows; row++) data.set(rowOf(table, row).subarray(0, columns), row * columns)
  return { rows, columns, data }
}

/** The cost of a DC tie is its sender's. The receiver's blank row becomes a polynomial of no terms. */
function withFreeCurves(costs: Table): Table {
  const table = corner(costs, costs.rows, costs.columns)
  for (let row = 0; row < table.rows; row++) rowOf(table, row)[COST.model] ||= COST_MODEL.polynomial
  return table
}
