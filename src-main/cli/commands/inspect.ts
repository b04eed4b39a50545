import {
  BRANCH,
  BUS,
  BUS_TYPE,
  busRowsById,
  cell,
  formatNumber,
  formatQuantity,
  GEN,
  sumOf,
  type PowerCase,
  type Table,
} from '../../../src-solver/index.ts'
import type { CostFlags } from '../case-options.ts'
import { caseOptionsOf, loadCase } from '../input-files.ts'
import { markedRenewableCount } from '../marked-renewables.ts'
import { drawFacts } from '../output/draw-table.ts'
import { print, printJson, warn } from '../terminal.ts'

export async function inspect(source: string, flags: CostFlags & { json?: true }): Promise<void> {
  const { caseFile, powerCase, warnings, problems } = await loadCase(source, await caseOptionsOf(flags))
  const { bus, gen, branch, starBuses = [] } = powerCase
  const [loadMw, loadMvar] = [BUS.loadMw, BUS.loadMvar].map((index) => sumOf(column(bus, index)))
  if (flags.json) {
    const counts = {
      buses: bus.rows - starBuses.length,
      starPoints: starBuses.length,
      generators: gen.rows,
      branches: branch.rows,
    }
    const importReport = problems.flatMap(({ note }) => note ?? [])
    printJson({ ...counts, loadMw, loadMvar, generationMw: running(powerCase, GEN.pMw), warnings, importReport })
  } else {
    const load = `${formatQuantity(loadMw, 'MW')}, ${formatQuantity(loadMvar, 'Mvar')}`
    print(caseFile.name, drawFacts([...equipment(powerCase), ['Load', load], ...resources(powerCase)]))
  }
  warn(warnings)
}

/** The sum of a column over the units in service at live buses. */
function running(powerCase: PowerCase, index: number): number {
  const { bus, gen } = powerCase
  const busRows = busRowsById(powerCase)
  const typeAt = (row: number): number => cell(bus, busRows.get(cell(gen, row, GEN.bus)) ?? -1, BUS.type)
  return sumOf(
    column(gen, index).filter((_, row) => cell(gen, row, GEN.status) > 0 && typeAt(row) !== BUS_TYPE.isolated),
  )
}

function equipment({ bus, gen, branch, dcline, starBuses = [] }: PowerCase): [string, string][] {
  const tally = (table: Table, index: number, isOut: (value: number) => boolean): string => {
    const out = column(table, index).filter(isOut).length
    return formatNumber(table.rows, 0) + (out ? ` (${formatNumber(out, 0)} out of service)` : '')
  }
  return [
    ['Buses', tally({ ...bus, rows: bus.rows - starBuses.length }, BUS.type, (type) => type === BUS_TYPE.isolated)],
    ['Generators', tally(gen, GEN.status, (status) => status <= 0)],
    ['Branches', tally(branch, BRANCH.status, (status) => status === 0)],
    ...(starBuses.length
      ? [
          ['Three-winding transformers', `${formatNumber(starBuses.length, 0)}, of three branches each`] satisfies [
            string,
            string,
          ],
        ]
      : []),
    ...(dcline?.rows ? [['DC lines', formatNumber(dcline.rows, 0)] satisfies [string, string]] : []),
    ['Areas', formatNumber(new Set(column(bus, BUS.area)).size, 0)],
  ]
}

function resources(powerCase: PowerCase): [string, string][] {
  const { gencost, leastLosses, baseMva } = powerCase
  const capacityMw = running(powerCase, GEN.pMax)
  return [
    ['Generation', formatQuantity(running(powerCase, GEN.pMw), 'MW')],
    ['Capacity in service', Number.isFinite(capacityMw) ? formatQuantity(capacityMw, 'MW') : 'unlimited'],
    ['Wind and solar units', formatNumber(markedRenewableCount(powerCase), 0)],
    ['Base power', formatQuantity(baseMva, 'MVA')],
    ['Costs', leastLosses ? 'least losses' : gencost?.rows ? 'given' : 'none: solve needs --costs or --least-losses'],
  ]
}

function column(table: Table, index: number): number[] {
  return Array.from({ length: table.rows }, (_, row) => cell(table, row, index))
}
