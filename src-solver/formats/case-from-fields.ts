import type { ExtraValue, PowerCase, Table } from '../network/case.ts'
import { InputError, type InputProblem, TABLE_NAMES, type TableName } from '../network/problems.ts'
import { countOf, KIND_NAMES, type Value } from './matlab/values.ts'

export const REQUIRED_FIELDS = ['baseMVA', 'bus', 'gen', 'branch']

/** The lists of names that a case may have: the file's field, the case's property and the table that they follow. */
export const NAME_LISTS = [
  { field: 'bus_name', property: 'busNames', table: 'bus' },
  { field: 'gentype', property: 'genTypes', table: 'gen' },
  { field: 'genfuel', property: 'genFuels', table: 'gen' },
] as const

const LEAST_COLUMNS = { bus: 13, gen: 10, branch: 11, gencost: 4, dcline: 17, dclinecost: 4 }
const NO_ANGLE_LIMITS = [-360, 360]

/** Makes a case of the fields of MATPOWER's struct. Adds to `problems`, and throws them if there is no case to check further. */
export function caseFromFields(name: string, fields: Map<string, Value>, problems: InputProblem[]): PowerCase {
  const base = fields.get('baseMVA')
  const shapeFaults = [
    ...REQUIRED_FIELDS.filter((field) => !fields.has(field)).map(missingField),
    ...TABLE_NAMES.flatMap((table) => shapeFault(table, fields.get(table)) ?? []),
  ]
  if (shapeFaults.length) throw InputError.listing([...problems, ...shapeFaults])

  const [bus, gen, branch, gencost, dcline, dclinecost] = TABLE_NAMES.map((table) => tableOf(table, fields.get(table)))
  const versionOne = isVersionOne(fields.get('version'), gen)
  if (versionOne && branch.columns === 13) problems.push(...droppedAngleLimits(branch))
  const powerCase: PowerCase = {
    name,
    baseMva: base?.kind === 'matrix' && base.data.length === 1 ? base.data[0] : NaN,
    bus,
    gen: versionOne ? genFromVersionOne(gen) : spliced(gen, gen.columns, zeros(21 - gen.columns)),
    branch: versionOne
      ? branchFromVersionOne(branch)
      : spliced(branch, branch.columns, NO_ANGLE_LIMITS.slice(branch.columns - 11)),
    ...(gencost.rows > 0 && { gencost }),
    ...(dcline.rows > 0 && { dcline }),
    ...(dclinecost.rows > 0 && { dclinecost }),
    extras: [],
  }
  const interpreted = new Set<string>(['version', 'baseMVA', ...TABLE_NAMES, ...takeNames(powerCase, fields, problems)])
  for (const [field, value] of fields) if (!interpreted.has(field)) powerCase.extras.push([field, extraOf(value)])
  return powerCase
}

function missingField(field: string): InputProblem {
  return {
    severity: 'error',
    message: `The case has no "${field}". A MATPOWER case needs baseMVA, bus, gen and branch.`,
  }
}

function shapeFault(table: TableName, value: Value | undefined): InputProblem | undefined {
  if (!value || countOf(value) === 0) return undefined
  if (value.kind !== 'matrix')
    return { severity: 'error', table, message: `Expected numbers but found ${KIND_NAMES[value.kind]}.` }
  if (value.columns >= LEAST_COLUMNS[table]) return undefined
  const message = `The rows are too short: they have ${value.columns} values and need ${LEAST_COLUMNS[table]}.`
  return { severity: 'error', table, message, ...(value.lines?.[0] && { row: 1, line: value.lines[0] }) }
}

function tableOf(table: TableName, value: Value | undefined): Table {
  if (value?.kind !== 'matrix' || value.data.length === 0)
    return { rows: 0, columns: LEAST_COLUMNS[table], data: new Float64Array(0) }
  const { rows, columns, data, lines } = value
  return { rows, columns, data, ...(lines && { lines }) }
}

/** MATPOWER's rule: without a version, fewer than 21 generator columns mean version 1. */
function isVersionOne(version: Value | undefined, gen: Table): boolean {
  const statesOne =
    version?.kind === 'text' ? version.text === '1' : version?.kind === 'matrix' && version.data[0] === 1
  return gen.columns < 21 && (!version || statesOne)
}

function droppedAngleLimits({ data, columns }: Table): InputProblem[] {
  const limited = data.some((value, at) => at % columns >= 11 && value !== 0 && Math.abs(value) < 360)
  const message =
    "The case is in format version 1, which has no angle limits, so columns 12 and 13 are ignored. To keep them, return a struct with mpc.version = '2'."
  return limited ? [{ severity: 'warning', table: 'branch', message }] : []
}

/** Version 1 has its four multipliers directly after Pmin. */
function genFromVersionOne(gen: Table): Table {
  return spliced(gen, 10, zeros(11), gen.columns >= 14 ? 4 : 0)
}

/** Version 1 has flows and multipliers directly after the status. */
function branchFromVersionOne(branch: Table): Table {
  if (branch.columns < 17) return spliced(branch, 11, NO_ANGLE_LIMITS, branch.columns >= 15 ? 4 : 0)
  return spliced(spliced(branch, 11, NO_ANGLE_LIMITS, 6), 19, zeros(2))
}

function zeros(count: number): number[] {
  return Array<number>(Math.max(0, count)).fill(0)
}

/** The first `at` columns, then `inserted` in every row, then the next `kept` columns. */
function spliced(table: Table, at: number, inserted: number[], kept = 0): Table {
  if (inserted.length === 0) return table
  const columns = at + inserted.length + kept
  const data = new Float64Array(table.rows * columns)
  for (let row = 0; row < table.rows; row++) {
    const start = row * table.columns
    data.set(table.data.subarray(start, start + at), row * columns)
    data.set(inserted, row * columns + at)
    data.set(table.data.subarray(start + at, start + at + kept), (row + 1) * columns - kept)
  }
  return { ...table, columns, data }
}

/** Sets the lists of names that fit their tables, and returns their fields. One that does not fit stays an extra field. */
function takeNames(powerCase: PowerCase, fields: Map<string, Value>, problems: InputProblem[]): string[] {
  const taken: string[] = []
  for (const { field, property, table } of NAME_LISTS) {
    const value = fields.get(field)
    if (!value || countOf(value) === 0) continue
    const items = value.kind === 'cell' ? value.items : [value]
    const names = items.flatMap((item) => (item.kind === 'text' ? [item.text] : countOf(item) ? [] : ['']))
    const { rows } = powerCase[table]
    if (items.length === rows && names.length === rows) {
      powerCase[property] = names
      taken.push(field)
    } else {
      const message = `${field} is not used: it must hold one text for each of the ${rows} rows, and has ${names.length}.`
      problems.push({ severity: 'warning', table, message })
    }
  }
  return taken
}

function extraOf(value: Value): ExtraValue {
  if (value.kind === 'text') return value
  if (value.kind === 'struct')
    return { kind: 'struct', fields: [...value.fields].map(([name, field]) => [name, extraOf(field)]) }
  const { rows, columns } = value
  return value.kind === 'cell'
    ? { kind: 'cell', rows, columns, items: value.items.map(extraOf) }
    : { kind: 'matrix', rows, columns, data: value.data }
}
