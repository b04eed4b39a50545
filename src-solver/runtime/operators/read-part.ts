import { z } from 'zod'
import { readUncheckedCase, SPLIT_FIELD } from '../../formats/read-case.ts'
import { componentsOf } from '../../linalg/graph.ts'
import {
  BRANCH,
  BUS,
  BUS_TYPE,
  busRowsById,
  cell,
  GEN,
  rowOf,
  type ExtraValue,
  type PowerCase,
  type Table,
} from '../../network/case.ts'
import { Findings } from '../../network/findings.ts'
import { listOfBuses, rowsWhere, takeCase, type Grid } from '../../network/grid.ts'
import { describeProblem, InputError } from '../../network/problems.ts'
import { requireUsable } from '../../network/validate.ts'
import { MAX_REGIONS } from '../../network/region-limit.ts'
import { FILE_FORMAT, STUDY_NAME, type CoordinatorPart, type Part, type RegionPart } from './part.ts'
import { tieName, tiesOf } from './ties.ts'

const LARGEST_ROW = 1_000_000

const whole = z.int32('it must hold whole numbers')
const numbers = z.array(whole, 'it must be a list of numbers')
const distinct = numbers.refine((values) => new Set(values).size === values.length, 'it names a number twice')
const rowNumbers = distinct.refine(
  (rows) => rows.every((row) => row >= 1 && row <= LARGEST_ROW),
  `its numbers must lie between 1 and ${LARGEST_ROW}`,
)

const fieldsSchema = z.object({
  study: z.string('it must be a text').regex(STUDY_NAME, 'it must be 1 to 64 letters, digits, - or _'),
  region: numbers.length(1, 'it must be one number').optional(),
  regions: distinct
    .refine(({ length }) => length >= 2 && length <= MAX_REGIONS, `it must name 2 to ${MAX_REGIONS} regions`)
    .optional(),
  far_buses: numbers.refine(({ length }) => length % 2 === 0, 'each row must hold a bus and its region'),
  start_angle: z.array(z.number('it must hold finite numbers'), 'it must be a number'),
  gen_rows: rowNumbers.default([]),
  branch_rows: rowNumbers,
  dcline_rows: rowNumbers.default([]),
})

type Fields = z.output<typeof fieldsSchema>

interface PartSource {
  powerCase: PowerCase
  fields: Fields
  warnings: string[]
}

export function readRegionPart(bytes: Uint8Array, fileName: string): RegionPart {
  const source = readSource(bytes, fileName)
  const { powerCase, fields } = source
  if (!fields.region) throw new InputError(`This is the coordinator's file. It is for "tieline coordinate".`)
  if (!powerCase.bus.rows) throw new InputError('The region has no buses.')
  if (powerCase.gen.rows && !powerCase.gencost) throw new InputError('The generators have no costs (mpc.gencost).')
  const [region] = fields.region
  const part = partOf(source, region)
  refuseOthersEquipment(part, region)
  refuseLooseBuses(part.grid)
  return { ...part, region, ownCase: inWholeCaseRows(powerCase, fields) }
}

export function readCoordinatorPart(bytes: Uint8Array, fileName: string): CoordinatorPart {
  const source = readSource(bytes, fileName)
  const { regions } = source.fields
  if (!regions) throw new InputError(`This is a region's file. It is for "tieline region".`)
  if (source.powerCase.bus.rows || source.powerCase.gen.rows) {
    throw new InputError("A coordinator's file holds ties only, and this one has buses or generators.")
  }
  const part = partOf(source, NaN)
  const stranger = part.regionOfBus.find((region) => !regions.includes(region))
  if (stranger !== undefined) refuseField('far_buses', `region ${stranger} is not in mpc.${SPLIT_FIELD}.regions`)
  const { branchRows, dcLineRows } = part.grid
  if (tiesOf(part).length < branchRows.length + dcLineRows.length) {
    throw new InputError("A coordinator's file holds ties only, and this one has a line within one region.")
  }
  return { ...part, regions }
}

function readSource(bytes: Uint8Array, fileName: string): PartSource {
  const { powerCase, problems } = readUncheckedCase(bytes, fileName)
  if (problems.some(({ severity }) => severity === 'error')) throw InputError.listing(problems)
  const marks = powerCase.extras.find(([field]) => field === SPLIT_FIELD)?.[1]
  if (marks?.kind !== 'struct') throw new InputError('This is a whole case. "tieline split" makes the parts of it.')
  const given = Object.fromEntries(marks.fields.map(([name, value]) => [name, plain(value)]))
  if (String(given.format) !== String(FILE_FORMAT)) {
    refuseField('format', `it is ${given.format ?? 'missing'}, and this version of Tieline reads format ${FILE_FORMAT}`)
  }
  const { data: fields, error } = fieldsSchema.safeParse(given)
  if (!fields) refuseField(String(error.issues[0].path[0]), error.issues[0].message)
  for (const table of ['gen', 'branch', 'dcline'] as const) {
    const [named, rows] = [fields[`${table}_rows`].length, powerCase[table]?.rows ?? 0]
    if (named !== rows) refuseField(`${table}_rows`, `it has ${named} numbers for the ${rows} rows of mpc.${table}`)
  }
  return { powerCase, fields, warnings: problems.map(describeProblem) }
}

function plain(value: ExtraValue): string | number[] | null {
  return value.kind === 'text' ? value.text : value.kind === 'matrix' ? [...value.data] : null
}

function refuseField(name: string, fault: string): never {
  throw new InputError(`mpc.${SPLIT_FIELD}.${name}: ${fault}.`)
}

/** Checks the tables as those of any case, and leaves out what is out of service. */
function partOf({ powerCase: own, fields, warnings }: PartSource, region: number): Part {
  const far = Array.from({ length: fields.far_buses.length / 2 }, (_, k) => fields.far_buses.slice(2 * k, 2 * k + 2))
  if (far.some(([, owner]) => owner === region)) refuseField('far_buses', `it gives a bus to this very region`)
  const powerCase = {
    ...own,
    bus: withFarBuses(own.bus, far),
    busDetail: own.busDetail && withBlankRows(own.busDetail, far.length),
  }
  const { bus, gen, branch, dcline } = powerCase
  const angles = fields.start_angle
  if (angles.length !== 1 && angles.length !== bus.rows) refuseField('start_angle', `it needs 1 or ${bus.rows} numbers`)
  if (bus.rows) requireUsable(powerCase, { optimisation: true, dcLines: true })

  const status = new Findings(powerCase)
  const lines = {
    branch: rowsWhere(branch, (row) => status.branchInService(row)),
    dcline: rowsWhere(dcline, (row) => status.dcLineInService(row)),
  }
  const ends = new Set([...endsOf(branch, lines.branch), ...endsOf(dcline, lines.dcline)])
  const isOwn = (row: number): boolean => row < own.bus.rows
  const rows = {
    ...lines,
    gen: rowsWhere(gen, (row) => status.generatorInService(row)),
    bus: rowsWhere(bus, (row) =>
      isOwn(row) ? cell(bus, row, BUS.type) !== BUS_TYPE.isolated : ends.has(cell(bus, row, BUS.id)),
    ),
  }
  const grid: Grid = {
    powerCase: takeCase(powerCase, rows),
    ownBusCount: rows.bus.filter(isOwn).length,
    genRows: Int32Array.from(rows.gen, (row) => fields.gen_rows[row]),
    branchRows: Int32Array.from(rows.branch, (row) => fields.branch_rows[row]),
    dcLineRows: Int32Array.from(rows.dcline, (row) => fields.dcline_rows[row]),
    flatAngleDeg: Float64Array.from(rows.bus, (row) => angles[row] ?? angles[0]),
  }
  const regionOfBus = Int32Array.from(rows.bus, (row) => (isOwn(row) ? region : far[row - own.bus.rows][1]))
  return { study: fields.study, grid, regionOfBus, warnings }
}

function withBlankRows(own: Table, count: number): Table {
  const rows = own.rows + count
  const table = { ...own, rows, data: new Float64Array(rows * own.columns) }
  table.data.set(own.data)
  return table
}

function withFarBuses(own: Table, far: number[][]): Table {
  const table = withBlankRows(own, far.length)
  far.forEach(([id], k) => rowOf(table, own.rows + k).set([id, BUS_TYPE.pq], BUS.id))
  return table
}

function endsOf(table: Table | undefined, rows: number[]): number[] {
  return rows.flatMap((row) => [cell(table!, row, BRANCH.from), cell(table!, row, BRANCH.to)])
}

function refuseOthersEquipment(part: Part, region: number): void {
  const { powerCase, genRows } = part.grid
  const rowById = busRowsById(powerCase)
  const isFar = (id: number): boolean => part.regionOfBus[rowById.get(id)!] !== region
  const [unit] = rowsWhere(powerCase.gen, (row) => isFar(cell(powerCase.gen, row, GEN.bus)))
  if (unit !== undefined) throw new InputError(`Generator ${genRows[unit]} stands at another region's bus.`)
  for (const kind of ['branch', 'dcline'] as const) {
    const table = powerCase[kind]
    const [line] = rowsWhere(table, (row) => endsOf(table, [row]).every(isFar))
    if (line === undefined) continue
    const [from, to] = endsOf(table, [line])
    const row = part.grid[kind === 'branch' ? 'branchRows' : 'dcLineRows'][line]
    throw new InputError(`Neither end of ${tieName({ kind, row, from, to })} is in this region.`)
  }
}

/** Each bus needs a path to a tie or to a reference bus, or nothing fixes its angle. */
function refuseLooseBuses({ powerCase, ownBusCount }: Grid): void {
  const { bus, branch } = powerCase
  const rowById = busRowsById(powerCase)
  const ends = endsOf(branch, [...Array(branch.rows).keys()]).map((id) => rowById.get(id)!)
  const islandOf = componentsOf(bus.rows, ends)
  const anchors = rowsWhere(bus, (row) => row >= ownBusCount || cell(bus, row, BUS.type) === BUS_TYPE.reference)
  const anchored = new Set(anchors.map((row) => islandOf[row]))
  const loose = rowsWhere(bus, (row) => !anchored.has(islandOf[row])).map((row) => cell(bus, row, BUS.id))
  if (!loose.length) return
  throw new InputError(
    `No branch in service leads from ${listOfBuses(loose)} to a tie or a reference bus. ` +
      'Put one in service, or mark the buses as isolated (type 4).',
  )
}

/** The equipment, for its limits and names, at the rows by which results know it. */
function inWholeCaseRows(
  own: PowerCase,
  { gen_rows: units, branch_rows: branches, dcline_rows: lines }: Fields,
): PowerCase {
  const lastOf = (rows: number[]): number => rows.reduce((most, row) => Math.max(most, row), 0)
  const spreadTable = (table: Table, rows: number[]): Table => {
    const all = { rows: lastOf(rows), columns: table.columns, data: new Float64Array(lastOf(rows) * table.columns) }
    rows.forEach((row, k) => rowOf(all, row - 1).set(rowOf(table, k)))
    return all
  }
  const spread = (names: string[] | undefined, rows: number[]): string[] | undefined => {
    const all = names && Array<string>(lastOf(rows)).fill('')
    names?.forEach((name, k) => (all![rows[k] - 1] = name))
    return all
  }
  const { gencost: _costs, dclinecost: _dcCosts, genDetail: _unitDetail, branchDetail: _branchDetail, ...kept } = own
  return {
    ...kept,
    gen: spreadTable(own.gen, units),
    genFuels: spread(own.genFuels, units),
    genTypes: spread(own.genTypes, units),
    machineIds: spread(own.machineIds, units),
    branch: spreadTable(own.branch, branches),
    circuitIds: spread(own.circuitIds, branches),
    branchNames: spread(own.branchNames, branches),
    dcline: own.dcline && spreadTable(own.dcline, lines),
    dcLineNames: spread(own.dcLineNames, lines),
  }
}
