import { withUnit, type Unit } from '../report/format.ts'
import { METHOD_NAMES, STATUS_NAMES } from '../report/names.ts'
import { tableOf, type Cell, type ReportTable } from '../report/table.ts'
import type { JointResult } from './joint-result.ts'
import type { OwnResult, OwnSolution } from './own-result.ts'

/** Left out where it has no value. */
type Figure = [label: string, value: string | number | null | undefined, unit?: Unit]

function figureTable(title: string, figures: Figure[]): ReportTable {
  const rows = figures.flatMap(([label, value, unit]): Cell[][] =>
    value === null || value === undefined
      ? []
      : [[withUnit(label, unit), typeof value === 'number' && unit ? { value, unit } : value]],
  )
  return { title, columns: [{ label: 'Figure' }, { label: 'Value' }], rows }
}

export function totalsTable(result: JointResult): ReportTable {
  const { penalty, unreduced, baseline } = result
  const stochastic = penalty !== null
  return figureTable('Totals', [
    ['Generation cost', result.generationCost, '$/h'],
    ["The baseline's generation cost", baseline?.generationCost, '$/h'],
    ['Penalty', penalty, '$/MWh'],
    ['Objective on the scenarios solved', stochastic ? result.totalCost : null, '$/h'],
    ['Expected shed on all scenarios', unreduced?.expectedShedMw, 'MW'],
    ['Total cost on all scenarios', unreduced?.totalCost, '$/h'],
  ])
}

export function unavailableTable({ unavailable }: JointResult): ReportTable {
  return tableOf('Unavailable', unavailable, [
    ['Figure', ({ figure }) => figure],
    ['Why', ({ reason }) => reason],
  ])
}

export function shareTable({ regions, penalty }: JointResult): ReportTable {
  return tableOf('Regions', regions, [
    ['Region', ({ region }) => region],
    ['Buses', ({ busCount }) => busCount, 'count'],
    ['Net export', ({ netExportMw }) => netExportMw, 'MW'],
    ['Generation cost', ({ generationCost }) => generationCost, '$/h'],
    penalty !== null && ['Scenarios solved', ({ scenarioCount }) => scenarioCount, 'count'],
    penalty !== null && ['Expected shed on them', ({ expectedShedMw }) => expectedShedMw, 'MW'],
  ])
}

export function tieFlowTable({ buses, branches }: JointResult): ReportTable {
  const regionOf = new Map(buses.map(({ id, region }) => [id, region]))
  return tableOf('Ties', branches, [
    ['Branch', ({ row }) => row],
    ['From bus', ({ from }) => from],
    ['To bus', ({ to }) => to],
    ['Regions', ({ from, to }) => `${regionOf.get(from)} to ${regionOf.get(to)}`],
    ['P in at from end', ({ pFromMw }) => pFromMw, 'MW'],
    ['Q in at from end', ({ qFromMvar }) => qFromMvar, 'Mvar'],
    ['Loss', ({ pFromMw, pToMw }) => pFromMw + pToMw, 'MW'],
    ['Loading', ({ loading }) => loading, 'share'],
  ])
}

export function dcTieTable({ dcLines }: JointResult): ReportTable {
  return tableOf('DC ties', dcLines, [
    ['DC line', ({ row }) => row],
    ['From bus', ({ from }) => from],
    ['To bus', ({ to }) => to],
    ['P drawn', ({ pFromMw }) => pFromMw, 'MW'],
    ['P delivered', ({ pToMw }) => pToMw, 'MW'],
  ])
}

export function boundaryBusTable({ buses }: JointResult): ReportTable {
  return tableOf('Boundary buses', buses, [
    ['Bus', ({ id }) => id],
    ['Region', ({ region }) => region],
    ['Voltage', ({ vm }) => vm, 'p.u.'],
    ['Angle', ({ vaDeg }) => vaDeg, 'deg'],
  ])
}

export function jointSummaryTable(result: JointResult): ReportTable {
  return figureTable('Summary', [
    ['Study', result.study],
    ['Status', STATUS_NAMES[result.status]],
    ['Cause', result.message],
    ['Method', METHOD_NAMES[result.method]],
    [result.method === 'admm' ? 'Rounds' : 'Iterations', result.iterations, 'count'],
    ['Tie mismatch (MW)', result.status === 'optimal' ? result.tieMismatchMw : null],
    ['Bytes exchanged', result.bytesExchanged, 'count'],
    ...result.warnings.map((warning): Figure => ['Warning', warning]),
  ])
}

/** The baseline beside the schedule, where there is one. */
export function ownTotalsTable(result: OwnResult): ReportTable {
  const { baseline, penalty } = result
  const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0)
  const figures: [label: string, value: (solution: OwnSolution) => number, unit: Unit][] = [
    ['Load', ({ buses }) => sum(buses.map(({ loadMw }) => loadMw)), 'MW'],
    ['Generation', ({ generators }) => sum(generators.map(({ pMw }) => pMw)), 'MW'],
    ['Generation cost', ({ generationCost }) => generationCost, '$/h'],
  ]
  if (penalty !== null) {
    figures.push(
      ['Expected shed on all scenarios', ({ unreducedShedMw }) => unreducedShedMw!, 'MW'],
      ['Total cost on all scenarios', (own) => own.generationCost + penalty * own.unreducedShedMw!, '$/h'],
    )
  }
  return tableOf('Totals', figures, [
    ['Figure', ([label, , unit]) => withUnit(label, unit)],
    baseline !== undefined && ['Baseline', ([, value, unit]) => ({ value: value(baseline), unit })],
    [penalty === null ? 'Value' : 'Schedule', ([, value, unit]) => ({ value: value(result), unit })],
  ])
}

export function ownSummaryTable(result: OwnResult, notes: string[]): ReportTable {
  return figureTable('Summary', [
    ['Study', result.study],
    ['Region', result.region],
    ['Penalty', result.penalty, '$/MWh'],
    ['Scenarios', result.unreducedCount, 'count'],
    ['Scenarios solved', result.scenarioCount, 'count'],
    ...result.warnings.map((warning): Figure => ['Warning', warning]),
    ...notes.map((note): Figure => ['Not available', note]),
  ])
}
