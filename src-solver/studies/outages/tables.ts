import { elementName, type ElementRef } from '../../network/equipment-names.ts'
import { LIMIT_NAMES } from '../../network/limit-names.ts'
import type { Limit } from '../../network/limits.ts'
import { counted } from '../../network/quantities.ts'
import type { OutageViolation } from '../../powerflow/outage-judge.ts'
import type { OutageResult } from '../../powerflow/screen-outages.ts'
import type { Violation } from '../../powerflow/violations.ts'
import { describeOutageChoice } from '../common/outage-choice.ts'
import type { Screening, ScreeningSettings } from '../common/screening.ts'
import { tableOf, type ColumnOf, type Entry, type ReportTable } from '../common/table.ts'
import { rankingOf, type Consequence, type RankedOutage, type StrainedLimit } from './ranking.ts'
import { valueAt } from './sentences.ts'

const TERMINAL_ROWS = 10
/** A workbook with more rows than this is too slow to open. The JSON lists them all. */
const MOST_PAIRS = 100_000

/** Titles. */
export const SCREENING_TABLES = {
  outages: 'Outages',
  overloads: 'Overloads after outages',
  voltages: 'Voltages after outages',
  intact: 'Violations before outages',
  skipped: 'Outages not run',
}

export const CAUSE_NAMES: Record<OutageViolation['cause'], string> = {
  new: 'The outage',
  worsened: 'The outage worsens it',
  standing: 'Broken before',
}

export const CONSEQUENCE_NAMES: Record<Exclude<Consequence, 'violation'>, string> = {
  collapse: 'No solution',
  'load-lost': 'Load lost',
  split: 'Splits the grid',
  none: 'Nothing new',
}

function soleElements(outages: OutageResult[]): (ElementRef | undefined)[] {
  return outages.map(({ element, row }) => element && { element, id: row! })
}

function countCaused({ caused, lossesMw }: RankedOutage, element: Limit['element']): number | null {
  return lossesMw === null ? null : caused.filter((violation) => violation.element === element).length
}

/** A violation is named by the kind that the outage adds most to. */
function resultName({ consequence, caused: [largest] }: RankedOutage): string {
  if (consequence !== 'violation') return CONSEQUENCE_NAMES[consequence]
  return largest.kind === 'rating' ? 'Overload' : largest.kind === 'voltage-min' ? 'Low voltage' : 'High voltage'
}

const OUTAGE_COLUMNS: ColumnOf<RankedOutage>[] = [
  ['Outage', ({ label }) => label],
  ['Result', resultName],
  ['Severity', ({ severity, lossesMw }) => (lossesMw === null ? null : severity), 'MW'],
  ['Highest loading', ({ worstLoading }) => worstLoading || null, 'share'],
  ['Lowest voltage', ({ lowestVm }) => lowestVm, 'p.u.'],
  ['Load unserved', ({ cutOff }) => cutOff?.unservedMw, 'MW'],
  ['Overloads caused', (outage) => countCaused(outage, 'branch'), 'count'],
  ['Voltage violations caused', (outage) => countCaused(outage, 'bus'), 'count'],
  ['Buses cut off', ({ cutOff }) => cutOff?.busCount, 'count'],
  ['Load cut off', ({ cutOff }) => cutOff?.loadMw, 'MW'],
  ['Generation cut off', ({ cutOff }) => cutOff?.generationMw, 'MW'],
  ['Other units pick up', ({ pickupMw }) => pickupMw, 'MW'],
  ['Losses', ({ lossesMw }) => lossesMw, 'MW'],
]

function strainedTable(title: string, limits: StrainedLimit[], own: ColumnOf<StrainedLimit>[]): ReportTable {
  const after: ColumnOf<StrainedLimit>[] = [
    ['Worst outage', ({ worstOutage }) => worstOutage.label],
    ['Outages', ({ outageCount }) => outageCount, 'count'],
  ]
  return tableOf(title, limits, [...own, ...after], { terminalRows: TERMINAL_ROWS, elements: limits })
}

export function violationTable(title: string, violations: Violation[], nameOf = elementName): ReportTable {
  return tableOf(
    title,
    violations,
    [
      ['Element', (violation) => nameOf(violation)],
      ['Limit', ({ kind }) => LIMIT_NAMES[kind]],
      ['At', ({ limit, unit }) => ({ value: limit, unit })],
      ['Exceeded by', ({ excess, unit }) => ({ value: excess, unit })],
    ],
    { elements: violations },
  )
}

function pairTable(outages: RankedOutage[]): ReportTable {
  const pairs = outages.flatMap(({ label, caused }) => caused.map((violation) => ({ label, violation })))
  const shown = pairs.slice(0, MOST_PAIRS)
  return tableOf(
    shown.length < pairs.length ? `First ${counted(MOST_PAIRS, 'violation')}` : 'Violations by outage',
    shown,
    [
      ['Element', ({ violation }) => elementName(violation)],
      ['Outage', ({ label }) => label],
      ['Limit', ({ violation }) => LIMIT_NAMES[violation.kind]],
      ['At', ({ violation: { limit, unit } }) => ({ value: limit, unit })],
      ['Intact', ({ violation }) => ({ value: valueAt(violation, violation.baseExcess), unit: violation.unit })],
      ['After the outage', ({ violation }) => ({ value: valueAt(violation, violation.excess), unit: violation.unit })],
      ['Cause', ({ violation }) => CAUSE_NAMES[violation.cause]],
    ],
    { elements: shown.map(({ violation }) => violation) },
  )
}

/** The rows of the first three are in the order of `rankingOf`. */
export function screeningTables(screening: Screening): ReportTable[] {
  const { outages, overloads, voltages } = rankingOf(screening)
  return [
    tableOf(SCREENING_TABLES.outages, outages, OUTAGE_COLUMNS, {
      someElements: soleElements(outages),
      terminalRows: TERMINAL_ROWS,
      terminalColumns: ['Outage', 'Where', 'Result', 'Highest loading', 'Lowest voltage', 'Load unserved'],
    }),
    strainedTable(SCREENING_TABLES.overloads, overloads, [
      ['Branch', ({ id }) => id],
      ['Limit', ({ limit }) => limit, 'MVA'],
      ['Intact', ({ limit, baseExcess }) => 1 + baseExcess / limit, 'share'],
      ['Worst', ({ limit, worstExcess }) => 1 + worstExcess / limit, 'share'],
    ]),
    strainedTable(SCREENING_TABLES.voltages, voltages, [
      ['Bus', ({ id }) => id],
      ['Limit', ({ limit }) => limit, 'p.u.'],
      ['Intact', (limit) => valueAt(limit, limit.baseExcess), 'p.u.'],
      ['Worst', (limit) => valueAt(limit, limit.worstExcess), 'p.u.'],
    ]),
    pairTable(outages),
    violationTable(SCREENING_TABLES.intact, screening.base.violations),
    tableOf(
      SCREENING_TABLES.skipped,
      screening.skipped,
      [
        ['Outage', ({ label }) => label],
        ['Why', ({ reason }) => reason],
      ],
      { terminalRows: TERMINAL_ROWS },
    ),
  ]
}

export function screeningSummary(screening: Screening): Entry[] {
  const { counts, outages, overloads, voltages } = rankingOf(screening)
  const most = (values: number[]): number => values.reduce((largest, value) => Math.max(largest, value), 0)
  return [
    ['Outages screened', outages.length, 'count'],
    ['Outages with no solution', counts.collapse, 'count'],
    ['Outages that cause violations', counts.violation, 'count'],
    ['Outages that split the grid', outages.filter(({ cutOff }) => cutOff).length, 'count'],
    ['Outages not run', screening.skipped.length, 'count'],
    ['Branches overloaded by outages', overloads.length, 'count'],
    ['Voltage limits broken by outages', voltages.length, 'count'],
    ['Highest loading after an outage', most(screening.worstLoadings.map(({ loading }) => loading)) || null, 'share'],
    ['Most load left unserved by an outage', most(outages.map(({ cutOff }) => cutOff?.unservedMw ?? 0)), 'MW'],
  ]
}

export function screeningEntries({ outages, emergency, qLimits, switchBack, slack }: ScreeningSettings): Entry[] {
  return [
    ['Outages screened', describeOutageChoice(outages)],
    [
      'Limit after an outage',
      emergency === undefined ? 'RATE_B, or RATE_A where that is zero' : `${emergency} × RATE_A`,
    ],
    ['Q limits in outages', qLimits && !switchBack ? 'yes, without switching back' : qLimits],
    ['Slack in outages', slack === 'shared' ? 'shared among the units' : 'the reference bus'],
  ]
}
