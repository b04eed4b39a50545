import { BRANCH, BUS, cell, COST, COST_MODEL, GEN, type PowerCase, rowOf, type Table, widened } from './case.ts'
import { curveFault } from './check-costs.ts'
import type { CaseEdit } from './edit-types.ts'
import { InputError, type TableName } from './problems.ts'
import { requireValid } from './validate.ts'

/** The case with the edits applied in order. The given case is never changed; a bad edit throws an InputError. */
export function applyEdits(powerCase: PowerCase, edits: CaseEdit[]): PowerCase {
  if (edits.length === 0) return powerCase
  const { bus, gen, branch, gencost } = powerCase
  const edited = {
    ...powerCase,
    bus: widened(bus),
    gen: widened(gen),
    branch: widened(branch),
    ...(gencost && { gencost: widened(gencost) }),
  }
  for (const edit of edits) apply(edited, edit)
  // Putting equipment in service can bring a fault with it.
  requireValid(edited)
  return edited
}

function apply(powerCase: PowerCase, edit: CaseEdit): void {
  switch (edit.kind) {
    case 'load':
      return setLoad(powerCase.bus, edit)
    case 'scale-load':
      return scaleLoad(powerCase.bus, edit.factor)
    case 'rating':
      if (!(edit.ratingMva >= 0)) refuseEdit('A rating must be positive, or 0 for none.', 'branch', edit.row)
      editedRow(powerCase, 'branch', edit.row)[BRANCH.rateA] = edit.ratingMva
      return
    case 'branch-status':
      editedRow(powerCase, 'branch', edit.row)[BRANCH.status] = Number(edit.inService)
      return
    case 'generator-status':
      editedRow(powerCase, 'gen', edit.row)[GEN.status] = Number(edit.inService)
      return
    case 'cost':
      return setCost(powerCase, edit)
  }
}

function refuseEdit(message: string, table: TableName, row?: number): never {
  throw new InputError([{ severity: 'error', message, table, ...(row && { row }) }])
}

function editedRow(powerCase: PowerCase, name: 'gen' | 'branch', row: number): Float64Array {
  const table = powerCase[name]
  if (!Number.isInteger(row) || row < 1 || row > table.rows)
    refuseEdit(`There is no row ${row} to edit: the table has ${table.rows}.`, name)
  return rowOf(table, row - 1)
}

function setLoad(bus: Table, edit: Extract<CaseEdit, { kind: 'load' }>): void {
  let row = 0
  while (row < bus.rows && cell(bus, row, BUS.id) !== edit.bus) row++
  if (row === bus.rows) refuseEdit(`There is no bus ${edit.bus} to edit.`, 'bus')
  if (!Number.isFinite(edit.loadMw) || !Number.isFinite(edit.loadMvar))
    refuseEdit('A load must be a finite number.', 'bus', row + 1)
  rowOf(bus, row).set([edit.loadMw, edit.loadMvar], BUS.loadMw)
}

function scaleLoad(bus: Table, factor: number): void {
  if (!(factor >= 0 && factor < Infinity))
    refuseEdit(`Load cannot be scaled by ${factor}: the factor must be 0 or more.`, 'bus')
  for (let row = 0; row < bus.rows; row++) {
    bus.data[row * bus.columns + BUS.loadMw] *= factor
    bus.data[row * bus.columns + BUS.loadMvar] *= factor
  }
}

function setCost(powerCase: PowerCase, { row, model, parameters }: Extract<CaseEdit, { kind: 'cost' }>): void {
  editedRow(powerCase, 'gen', row)
  // One unit's cost would leave the others free of charge, and the schedule meaningless.
  if (!powerCase.gencost || row > powerCase.gencost.rows)
    refuseEdit('The case has no cost for this generator to edit. Add it to mpc.gencost in the file.', 'gen', row)
  powerCase.gencost = widened(powerCase.gencost, COST.first + parameters.length)
  const curve = rowOf(powerCase.gencost, row - 1)
  curve[COST.model] = COST_MODEL[model]
  curve[COST.count] = parameters.length / (model === 'piecewise' ? 2 : 1)
  curve.fill(0, COST.first).set(parameters, COST.first)
  const fault = curveFault(curve)
  if (fault) refuseEdit(fault, 'gencost', row)
}
