import { BUS, BUS_TYPE, busRowsById, cell, DCLINE, GEN, rowOf, widened, type PowerCase } from '../network/case.ts'
import { islandsOf } from '../network/check-islands.ts'
import { busRowsInService, rowsWhere } from '../network/grid.ts'
import type { Outage } from '../network/outage.ts'
import type { FlowRules, ListedSchedule } from './points.ts'
import { runPowerFlow, type PowerFlowRequest, type PowerFlowResult } from './run-power-flow.ts'

/** How a grid responds at a schedule: the units share the imbalance, and Q limits are checked but not enforced. */
export const SCHEDULE_RULES: FlowRules = { qLimits: false, slack: 'shared' }

/** A power flow of a case that may have changed since its schedule was made. */
export interface WhatIf extends Omit<PowerFlowRequest, keyof FlowRules>, FlowRules {
  /** Load above the case's, by bus number. */
  extraLoads?: { bus: number; mw: number }[]
}

export interface WhatIfFlow extends PowerFlowResult {
  /** With the load that each bus is served. */
  buses: (PowerFlowResult['buses'][number] & { loadMw: number })[]
  /** What the units that run give above their set points. */
  imbalanceMw: number
  /** Load in service that no generator reaches. */
  unservedMw: number
}

/**
 * Gives a planner something to look at wherever there is anything: load that no generator reaches is left dark, and
 * a flow that has no solution within the units' Q limits is solved without them, and says so.
 */
export function runWhatIf(source: PowerCase, { extraLoads = [], ...request }: WhatIf): WhatIfFlow {
  const powerCase = { ...source, bus: widened(source.bus) }
  const { bus, gen } = powerCase
  const busRows = busRowsById(powerCase)
  for (const { bus: id, mw } of extraLoads) if (busRows.has(id)) rowOf(bus, busRows.get(id)!)[BUS.loadMw] += mw
  const loadsMw = loadsAfter(powerCase, request.outage)
  const islands = islandsOf(powerCase, request)
  if (islands.some(({ hasGeneration }) => hasGeneration)) {
    for (const { busRows, hasGeneration } of islands)
      if (!hasGeneration) for (const row of busRows) rowOf(bus, row)[BUS.type] = BUS_TYPE.isolated
  }
  const schedule = request.schedule && completed(request.schedule, powerCase)
  const flow = solve(powerCase, { ...request, schedule })

  const scheduledMw = new Map(schedule?.generators.map(({ row, pMw }) => [row, pMw]))
  const setMw = (row: number): number => scheduledMw.get(row) ?? cell(gen, row - 1, GEN.pMw)
  const buses = flow.buses.map((solved) => ({ ...solved, loadMw: loadsMw.get(solved.id)! }))
  for (const { id } of buses) loadsMw.delete(id)
  return {
    ...flow,
    buses,
    imbalanceMw: flow.generators.reduce((sum, { row, pMw }) => sum + pMw - setMw(row), 0),
    unservedMw: [...loadsMw.values()].reduce((sum, mw) => sum + mw, 0),
  }
}

function solve(powerCase: PowerCase, request: PowerFlowRequest): PowerFlowResult {
  const flow = runPowerFlow(powerCase, request)
  if (flow.status === 'converged' || !request.qLimits || request.outage) return flow
  const unlimited = runPowerFlow(powerCase, { ...request, qLimits: false })
  if (unlimited.status !== 'converged') return flow
  const warning = "There is no solution within the units' Q limits. This one ignores them."
  return { ...unlimited, warnings: [warning, ...unlimited.warnings] }
}

/** Of the buses in service, by number. */
function loadsAfter(powerCase: PowerCase, outage?: Outage): Map<number, number> {
  const { bus } = powerCase
  const rows = busRowsInService(powerCase)
  const loads = new Map(rows.map((row) => [cell(bus, row, BUS.id), cell(bus, row, BUS.loadMw)]))
  for (const { bus: id, quantity, scale, add, toBus } of outage?.changes ?? []) {
    if (quantity !== 'loadMw' || !loads.has(id)) continue
    const moved = (scale - 1) * loads.get(id)! + add
    loads.set(id, loads.get(id)! + moved)
    if (toBus !== undefined && loads.has(toBus)) loads.set(toBus, loads.get(toBus)! - moved)
  }
  return loads
}

/** Equipment that the schedule does not know, being new or back in service, runs at the case's set points. */
function completed(schedule: ListedSchedule, { bus, gen, dcline }: PowerCase): ListedSchedule {
  const known = new Set(schedule.generators.map(({ row }) => row - 1))
  const units = rowsWhere(gen, (row) => cell(gen, row, GEN.status) > 0)
  const newUnits = units.filter((row) => !known.has(row))
  const setVoltages = new Map(newUnits.map((row) => [cell(gen, row, GEN.bus), cell(gen, row, GEN.vm)]))
  for (const row of units) if (known.has(row)) setVoltages.delete(cell(gen, row, GEN.bus))
  const voltages = new Map(schedule.buses.map((solved) => [solved.id, solved]))
  const lines = new Map(schedule.dcLines?.map((line) => [line.row - 1, line]))
  return {
    buses: rowsWhere(bus, () => true).map((row) => {
      const id = cell(bus, row, BUS.id)
      const { vm, vaDeg } = voltages.get(id) ?? { vm: cell(bus, row, BUS.vm) || 1, vaDeg: cell(bus, row, BUS.vaDeg) }
      return { id, vm: setVoltages.get(id) ?? vm, vaDeg }
    }),
    generators: [
      ...schedule.generators,
      ...newUnits.map((row) => ({ row: row + 1, pMw: cell(gen, row, GEN.pMw), qMvar: cell(gen, row, GEN.qMvar) })),
    ],
    dcLines: rowsWhere(dcline, () => true).map(
      (row) => lines.get(row) ?? { row: row + 1, pFromMw: cell(dcline!, row, DCLINE.pFrom), qFromMvar: 0, qToMvar: 0 },
    ),
  }
}
