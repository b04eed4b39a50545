import { describeRelaxation, LIMIT_NAMES } from '../../network/limit-names.ts'
import { elementName } from '../../network/equipment-names.ts'
import type { BindingLimit, LikelyViolation, Limit, Relaxation } from '../../network/limits.ts'
import type { OperatingPoint } from '../../network/operating-point.ts'
import { counted, formatNumber, withUnit } from '../../network/quantities.ts'
import type { TieDisagreement } from '../../regions/convergence.ts'
import { STATUS_NAMES } from '../../runtime/solution.ts'
import type { ComparisonColumn, ComparisonRow } from './comparison.ts'
import { regionExchanges, regionTotals } from './regions.ts'
import type { Comparison } from './result.ts'
import { tableOf, type ColumnOf, type Placement, type ReportTable } from './table.ts'
import { divergesOften, type Judged } from './verdict.ts'

export function comparisonRowsTable(columns: ComparisonColumn[], rows: ComparisonRow[]): ReportTable {
  return tableOf('Comparison', rows, [
    ['Figure', ({ label, unit }) => withUnit(label, unit)],
    ...columns.map(({ heading, status }, index): ColumnOf<ComparisonRow> => [
      status === 'optimal' ? heading : `${heading} (${STATUS_NAMES[status].toLowerCase()})`,
      ({ values, unit }) => ({ value: values[index], unit }),
    ]),
  ])
}

/** A table with a row for each limit, which leads to its equipment. */
export function limitTable<Item extends Limit>(
  title: string,
  limits: Item[],
  columns: ColumnOf<Item>[],
  placement: Placement,
): ReportTable {
  const first: ColumnOf<Limit>[] = [
    ['Equipment', elementName],
    ['Limit', ({ kind }) => LIMIT_NAMES[kind]],
    ['Value', ({ limit, unit }) => ({ value: limit, unit })],
    ['Unit', ({ unit }) => unit],
  ]
  return tableOf(title, limits, [...first, ...columns], {
    view: 'results',
    terminalRows: 5,
    elements: limits,
    ...placement,
  })
}

export function bindingLimitTable(limits: BindingLimit[]): ReportTable {
  const price: ColumnOf<BindingLimit> = [
    'Shadow price ($/h per unit eased)',
    ({ shadowPrice }) => ({ value: shadowPrice, unit: '$/h' }),
  ]
  return limitTable('Binding limits', limits, [price], { term: 'bindingLimit', empty: 'No limit binds.' })
}

export function relaxationTable(relaxations: Relaxation[]): ReportTable {
  const columns: ColumnOf<Relaxation>[] = [
    ['Amount', ({ amount, unit }) => ({ value: amount, unit })],
    ['In words', describeRelaxation],
  ]
  return limitTable('Limits that must give', relaxations, columns, { term: 'relaxation', terminalRows: 15 })
}

export function disagreementTable(ties: TieDisagreement[]): ReportTable {
  const table = tableOf('Ties that disagree', ties, [
    ['Branch', ({ row }) => row],
    ['From bus', ({ from }) => from],
    ['To bus', ({ to }) => to],
    ['P mismatch (MW)', ({ mismatchMw }) => ({ value: mismatchMw, unit: 'MW' })],
    ['Q mismatch (Mvar)', ({ mismatchMvar }) => ({ value: mismatchMvar, unit: 'Mvar' })],
  ])
  const elements = ties.map(({ row }) => ({ element: 'branch' as const, id: row }))
  return { ...table, view: 'results', term: 'tieLine', terminalRows: 15, elements }
}

export function regionTable(point: OperatingPoint, starBuses?: number[]): ReportTable {
  const totals = regionTotals(point, starBuses)
  const hasReserve = totals.some(({ reserveUpMw }) => reserveUpMw !== null)
  const table = tableOf('Regions', totals, [
    ['Region', ({ region }) => region],
    ['Buses', ({ busCount }) => busCount, 'count'],
    ['Load', ({ loadMw }) => loadMw, 'MW'],
    totals.some(({ loadMw, supplyMw }) => loadMw !== supplyMw) && ['Supply', ({ supplyMw }) => supplyMw, 'MW'],
    ['Generation', ({ generationMw }) => generationMw, 'MW'],
    ['Net export', ({ netExportMw }) => netExportMw, 'MW'],
    ['Cost', ({ costPerHour }) => costPerHour, '$/h'],
    hasReserve && ['Reserve up', ({ reserveUpMw }) => reserveUpMw ?? 0, 'MW'],
    hasReserve && ['Reserve down', ({ reserveDownMw }) => reserveDownMw ?? 0, 'MW'],
  ])
  return { ...table, view: 'results', term: 'region', terminalRows: totals.length > 1 || hasReserve ? Infinity : 0 }
}

export function exchangeTable(point: OperatingPoint): ReportTable {
  const table = tableOf('Exchanges', regionExchanges(point), [
    ['From region', ({ fromRegion }) => fromRegion],
    ['To region', ({ toRegion }) => toRegion],
    ['Lines', ({ lineCount }) => lineCount, 'count'],
    ['P sent', ({ sentMw }) => sentMw, 'MW'],
    ['P received', ({ receivedMw }) => receivedMw, 'MW'],
    ['Q sent', ({ sentMvar }) => sentMvar, 'Mvar'],
    ['Q received', ({ receivedMvar }) => receivedMvar, 'Mvar'],
  ])
  return { ...table, view: 'results', term: 'exchange' }
}

/** Every limit that either schedule violates in some scenario, the proposed schedule's most frequent first. */
export function violationTable(title: string, { baseline, proposed }: Comparison<Judged>): ReportTable {
  const keyOf = ({ kind, element, id }: Limit): string => `${kind} ${element} ${id}`
  const [before, after] = [baseline, proposed].map(({ violations }) => new Map(violations.map((v) => [keyOf(v), v])))
  const columnsOf = (name: string, found: Map<string, LikelyViolation>, judged: Judged): ColumnOf<Limit>[] => [
    [
      `${name}: how often`,
      (limit) => found.get(keyOf(limit))?.probability ?? (divergesOften(judged) ? null : 0),
      'share',
    ],
    [`${name}: worst excess`, (limit) => ({ value: found.get(keyOf(limit))?.worstExcess ?? null, unit: limit.unit })],
  ]
  const limits = [...proposed.violations, ...baseline.violations.filter((limit) => !after.has(keyOf(limit)))]
  const diverged = Object.entries({ "the schedule's": proposed, "the baseline's": baseline })
    .filter(([, { divergedCount }]) => divergedCount)
    .map(
      ([whose, { divergedCount }]) =>
        ` Nothing is known of the ${formatNumber(divergedCount, 0)} in which ${whose} power flow diverged.`,
    )
  const note = `Of ${counted(proposed.scenarioCount, 'scenario')}.${diverged.join('')}`
  const [own, others] = [columnsOf('Schedule', after, proposed), columnsOf('Baseline', before, baseline)]
  return limitTable<Limit>(
    title,
    limits,
    own.flatMap((column, k) => [column, others[k]]),
    {
      ...{ view: 'reliability', term: 'violation', note },
      empty: diverged.length ? 'The violations are unknown.' : 'No limit is violated.',
    },
  )
}
