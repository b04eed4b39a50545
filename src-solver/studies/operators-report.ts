import { formatQuantity, sumOf, withUnit, type Unit } from '../network/quantities.ts'
import type { OwnResult, OwnSolution } from '../runtime/operators/own-result.ts'
import { comparisonTable } from './common/comparison.ts'
import { pick, pickEach } from './common/json.ts'
import type { KindReport } from './common/kind.ts'
import type { RunResult } from './common/result.ts'
import { kindOf, type StudyResult } from './kinds.ts'
import { limitTable } from './common/tables.ts'
import type { LikelyViolation } from '../network/limits.ts'
import { entryTable, tableOf, type ColumnOf, type Entry, type ReportTable } from './common/table.ts'

const NEEDS_FLOWS = 'needs power flows across the regions, which were not run'

/** Figures that a local run gives and this one cannot, each with the reason. */
function unavailable(
  { scenarioCount, penalty }: RunResult,
  { judged }: Partial<KindReport>,
): [figure: string, reason: string][] {
  const figures: [applies: unknown, figure: string, reason: string][] = [
    [penalty !== null && !judged, 'LOSP', NEEDS_FLOWS],
    [penalty !== null && !judged, 'Shortfall and system cost', NEEDS_FLOWS],
    [penalty !== null, "The baseline's total cost", "its expected shed would give away each region's load"],
    [scenarioCount && judged, 'Which limits are broken', 'each operator learns its own'],
    [true, 'Dispatch and prices', 'each operator keeps its own'],
  ]
  return figures.flatMap(([applies, ...entry]) => (applies ? [entry] : []))
}

/** The schedule on all the regions' scenarios, and not only those that they kept. */
function unreducedOf({
  operators,
  generationCost,
  penalty,
}: RunResult): { totalCost: number; expectedShedMw: number } | undefined {
  const shedMw = operators!.unreducedShedMw
  return shedMw === undefined ? undefined : { totalCost: generationCost! + penalty! * shedMw, expectedShedMw: shedMw }
}

/** All that the coordinator learns of a run across operators. */
export function reportOperators(result: StudyResult): KindReport {
  const own = kindOf(result).report(result)
  const { verdict, sentences, judged, extraSlackMw, summary = [], tables = [] } = own
  const shown = [
    totalsTable(result, summary),
    ...tables,
    unavailableTable(result, own),
    ...[shareTable, tieFlowTable, dcTieTable].map((table) => table(result)),
  ]
  return {
    ...{ verdict, sentences, judged, extraSlackMw },
    outcome: `The operators' schedule costs ${formatQuantity(result.generationCost, '$/h')} to generate.`,
    comparison: comparisonTable([]),
    tables: [
      ...shown
        .filter(({ rows }) => rows.length)
        .map((table) => ({ ...table, view: 'results' as const, terminalRows: 32 })),
      boundaryBusTable(result),
    ],
  }
}

/** A field of the result is in the public format only by being named here. */
export function operatorsJson(result: StudyResult): object {
  const kind = kindOf(result)
  const report = result.status === 'optimal' ? kind.report(result) : {}
  const { baseline, operators } = result
  return {
    ...pick(result, ['status', 'message', 'method', 'totalCost', 'generationCost', 'expectedShedMw', 'penalty']),
    ...pick(result, ['scenarioCount', 'iterations', 'solveSeconds', 'regionCount', 'tieLineCount', 'tieMismatchMw']),
    ...pick(result, ['bytesExchanged', 'branches', 'disagreements', 'warnings']),
    ...pick(operators!, ['study', 'regions']),
    ...kind.json?.(result.findings),
    unreduced: unreducedOf(result),
    baseline: baseline?.status === 'optimal' ? pick(baseline, ['generationCost', 'iterations']) : undefined,
    buses: pickEach(result.buses, ['id', 'region', 'vm', 'vaDeg']),
    dcLines: pickEach(result.dcLines, ['row', 'from', 'to', 'pFromMw', 'pToMw']),
    unavailable: unavailable(result, report).map(([figure, reason]) => `${figure}: ${reason}.`),
  }
}

function totalsTable(result: RunResult, summary: Entry[]): ReportTable {
  const { penalty, baseline } = result
  const unreduced = unreducedOf(result)
  const stochastic = penalty !== null
  return entryTable(
    'Totals',
    [
      ['Generation cost', result.generationCost, '$/h'],
      ["The baseline's generation cost", baseline?.generationCost, '$/h'],
      ['Penalty', penalty, '$/MWh'],
      ['Objective on the scenarios solved', stochastic ? result.totalCost : null, '$/h'],
      ['Expected shed on all scenarios', unreduced?.expectedShedMw, 'MW'],
      ['Total cost on all scenarios', unreduced?.totalCost, '$/h'],
      ...summary.filter(([label]) => label !== 'Total cost on all scenarios'),
    ],
    'Figure',
  )
}

function unavailableTable(result: RunResult, report: KindReport): ReportTable {
  return tableOf('Unavailable', unavailable(result, report), [
    ['Figure', ([figure]) => figure],
    ['Why', ([, reason]) => reason],
  ])
}

function shareTable({ operators, penalty }: RunResult): ReportTable {
  return tableOf('Regions', operators!.regions, [
    ['Region', ({ region }) => region],
    ['Buses', ({ busCount }) => busCount, 'count'],
    ['Net export', ({ netExportMw }) => netExportMw, 'MW'],
    ['Generation cost', ({ generationCost }) => generationCost, '$/h'],
    penalty !== null && ['Scenarios solved', ({ scenarioCount }) => scenarioCount, 'count'],
    penalty !== null && ['Expected shed on them', ({ expectedShedMw }) => expectedShedMw, 'MW'],
  ])
}

function tieFlowTable({ buses, branches }: RunResult): ReportTable {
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

function dcTieTable({ dcLines }: RunResult): ReportTable {
  return tableOf('DC ties', dcLines, [
    ['DC line', ({ row }) => row],
    ['From bus', ({ from }) => from],
    ['To bus', ({ to }) => to],
    ['P drawn', ({ pFromMw }) => pFromMw, 'MW'],
    ['P delivered', ({ pToMw }) => pToMw, 'MW'],
  ])
}

function boundaryBusTable({ buses }: RunResult): ReportTable {
  return tableOf('Boundary buses', buses, [
    ['Bus', ({ id }) => id],
    ['Region', ({ region }) => region],
    ['Voltage', ({ vm }) => vm, 'p.u.'],
    ['Angle', ({ vaDeg }) => vaDeg, 'deg'],
  ])
}

/** The baseline beside the schedule, where there is one. */
export function ownTotalsTable(result: OwnResult): ReportTable {
  const { baseline, penalty } = result
  const figures: [label: string, value: (solution: OwnSolution) => number, unit: Unit][] = [
    ['Load', ({ buses }) => sumOf(buses, ({ loadMw }) => loadMw), 'MW'],
    ['Generation', ({ generators }) => sumOf(generators, ({ pMw }) => pMw), 'MW'],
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
    [penalty === null && !baseline ? 'Value' : 'Schedule', ([, value, unit]) => ({ value: value(result), unit })],
  ])
}

/** Of a schedule that was not judged, its unheld limits alone. */
export function ownViolationTable({ violations, unheldLimits }: OwnResult): ReportTable {
  type Broken = Omit<LikelyViolation, 'worstExcess'> & Partial<LikelyViolation>
  const isUnheld = ({ kind, id }: Broken): boolean =>
    unheldLimits!.some((limit) => limit.kind === kind && limit.id === id)
  const columns: ColumnOf<Broken>[] = [['How often', ({ probability }) => probability, 'share']]
  if (violations) columns.push(['Worst excess', ({ worstExcess, unit }) => ({ value: worstExcess!, unit })])
  if (unheldLimits?.length) columns.push(['Unheld', (limit) => (isUnheld(limit) ? 'yes' : null)])
  return limitTable<Broken>('Violations', violations ?? unheldLimits ?? [], columns, {})
}

export function ownSummaryTable(result: OwnResult, notes: string[]): ReportTable {
  return entryTable(
    'Summary',
    [
      ['Study', result.study],
      ['Region', result.region],
      ['Penalty', result.penalty, '$/MWh'],
      ['Scenarios', result.unreducedCount, 'count'],
      ['Scenarios solved', result.scenarioCount, 'count'],
      ...result.warnings.map((warning): Entry => ['Warning', warning]),
      ...notes.map((note): Entry => ['Not available', note]),
    ],
    'Figure',
  )
}
