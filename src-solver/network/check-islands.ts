import { componentsOf } from '../linalg/graph.ts'
import { BRANCH, BUS, BUS_TYPE, cell, DCLINE, GEN, type PowerCase } from './case.ts'
import { Findings } from './findings.ts'
import { rowsWhere } from './grid.ts'

export interface Island {
  busRows: number[]
  loadMw: number
  hasGeneration: boolean
  hasReference: boolean
}

const MOST_NAMED_BUSES = 5

/** Warnings only: the engine picks a reference for each island, and refuses load that nothing can serve. */
export function checkIslands(findings: Findings): void {
  const { bus } = findings.powerCase
  for (let row = 0; row < bus.rows; row++) {
    const loadMw = cell(bus, row, BUS.loadMw)
    if (cell(bus, row, BUS.type) === BUS_TYPE.isolated && loadMw) {
      findings.add(
        'nothing',
        `Bus ${cell(bus, row, BUS.id)} is out of service (type 4), so its ${rounded(loadMw)} MW of load is not served.`,
        'bus',
        row,
      )
    }
  }
  const [main, ...others] = findIslands(findings)
  if (!main) return
  if (!main.hasGeneration)
    findings.add(
      'nothing',
      `No generator is in service ${others.length ? 'on the largest island' : 'in the network'}.`,
      'gen',
    )
  else if (!main.hasReference)
    findings.add('nothing', 'The network has no reference bus (type 3), so a generator bus serves as one.', 'bus')
  const terminals = dcTerminalRows(findings)
  for (const island of others) {
    if (island.busRows.some((row) => terminals.has(row))) continue
    const ids = island.busRows
      .slice(0, MOST_NAMED_BUSES)
      .map((row) => cell(bus, row, BUS.id))
      .join(', ')
    const unnamed = island.busRows.length - MOST_NAMED_BUSES
    const subject =
      island.busRows.length === 1 ? `Bus ${ids} is` : `Buses ${ids}${unnamed > 0 ? ` and ${unnamed} more` : ''} are`
    findings.add(
      'nothing',
      `${subject} an island, cut off from the rest of the network, ${describeSupply(island)}.`,
      'bus',
      island.busRows[0],
    )
  }
}

/** Where DC lines are part of the case, an island that one of them reaches is not cut off. */
function dcTerminalRows(findings: Findings): Set<number | undefined> {
  const { dcline, dcLinesOn } = findings.powerCase
  const rows = rowsWhere(dcLinesOn ? dcline : undefined, (row) => findings.dcLineInService(row))
  return new Set(
    rows.flatMap((row) => [DCLINE.from, DCLINE.to].map((end) => findings.busRows.get(cell(dcline!, row, end)))),
  )
}

function describeSupply({ loadMw, hasGeneration, hasReference }: Island): string {
  if (!hasGeneration)
    return loadMw ? `with ${rounded(loadMw)} MW of load and no generator` : 'with no load and no generator'
  return hasReference
    ? 'with its own generation'
    : 'with its own generation and no reference bus, so a generator bus serves as one'
}

function rounded(mw: number): number {
  return Number(mw.toPrecision(6))
}

/** The parts of the case that AC branches in service join, largest first. A DC line that is on counts as generation. */
export function islandsOf(powerCase: PowerCase, { dcLines } = { dcLines: false }): Island[] {
  const findings = new Findings(powerCase)
  const { dcline, dcLinesOn } = powerCase
  const lines = rowsWhere(dcline, (row) => (dcLines || dcLinesOn === true) && findings.dcLineInService(row))
  const ends = lines.flatMap((row) =>
    [DCLINE.from, DCLINE.to].map((end) => findings.busRows.get(cell(dcline!, row, end))!),
  )
  const islands = findIslands(findings)
  for (const island of islands) island.hasGeneration ||= ends.some((row) => island.busRows.includes(row))
  return islands
}

function findIslands(findings: Findings): Island[] {
  const { bus, gen } = findings.powerCase
  const rootOf = connect(findings)
  const islands = new Map<number, Island>()
  for (let row = 0; row < bus.rows; row++) {
    const type = cell(bus, row, BUS.type)
    if (type === BUS_TYPE.isolated || findings.busRows.get(cell(bus, row, BUS.id)) !== row) continue
    const island = islands.get(rootOf[row]) ?? { busRows: [], loadMw: 0, hasGeneration: false, hasReference: false }
    islands.set(rootOf[row], island)
    island.busRows.push(row)
    island.loadMw += cell(bus, row, BUS.loadMw)
    island.hasReference ||= type === BUS_TYPE.reference
  }
  for (let row = 0; row < gen.rows; row++) {
    const busRow = findings.busRows.get(cell(gen, row, GEN.bus))
    const island = busRow !== undefined && findings.generatorInService(row) && islands.get(rootOf[busRow])
    if (island) island.hasGeneration = true
  }
  return [...islands.values()].sort((a, b) => b.busRows.length - a.busRows.length)
}

/** For each bus row, the row that stands for its island. */
function connect(findings: Findings): Int32Array {
  const { bus, branch } = findings.powerCase
  const ends = new Int32Array(2 * branch.rows)
  for (let row = 0; row < branch.rows; row++) {
    const from = findings.busRows.get(cell(branch, row, BRANCH.from))
    const to = findings.busRows.get(cell(branch, row, BRANCH.to))
    if (from === undefined || to === undefined || !findings.branchInService(row)) continue
    ends[2 * row] = from
    ends[2 * row + 1] = to
  }
  return componentsOf(bus.rows, ends)
}
