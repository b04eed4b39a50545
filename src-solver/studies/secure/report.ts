import { elementName } from '../../network/equipment-names.ts'
import { LIMIT_NAMES } from '../../network/limit-names.ts'
import type { Limit } from '../../network/limits.ts'
import type { Unit } from '../../network/quantities.ts'
import { baselineSources, comparisonTable, type ComparisonTable, type Figure } from '../common/comparison.ts'
import { LIMIT, pick } from '../common/json.ts'
import type { KindReport } from '../common/kind.ts'
import type { RunResult } from '../common/result.ts'
import { commonSettings } from '../common/settings.ts'
import { tableOf, type ColumnOf, type Entry, type Placement, type ReportTable } from '../common/table.ts'
import { HOLD_TO_RISK, RISK_MODEL, verdictOn, type NextStep } from '../common/verdict.ts'
import { securityEvidence, securityNotes, securityOutcome, securitySentences } from './sentences.ts'
import type { OutageName, SecureFindings, Security } from './spec.ts'

type OutageLimit = Limit & { outage: OutageName }

const FIGURES: (Figure & { key: keyof Security['after'] })[] = [
  {
    key: 'overloadCount',
    label: 'Overloads after outages',
    unit: 'count',
    meaning:
      'Pairs of an outage and a branch that it takes over its emergency limit. Each schedule responds in its own way.',
  },
  {
    key: 'totalOverloadMva',
    label: 'Total overload',
    unit: 'MVA',
    meaning: 'The excess over the emergency limit, summed over those pairs.',
  },
  {
    key: 'voltageViolationCount',
    label: 'Voltages outside the band',
    unit: 'count',
    meaning: 'Pairs of an outage and a bus whose voltage it takes outside the band.',
  },
  { key: 'divergedCount', label: 'Outages that diverge', unit: 'count' },
]

const { label, settings } = HOLD_TO_RISK.run!
const ONWARD: NextStep = {
  text: `run it with ${RISK_MODEL.name}, since it holds for the forecast load alone`,
  run: { label, settings: { ...settings, scenarios: commonSettings.shape.scenarios.parse(undefined) } },
}

/** Adds the outages to a comparison whose first column is the baseline, and whose last is the secure schedule. */
export function withSecurity(
  comparison: ComparisonTable,
  result: RunResult<Pick<SecureFindings, 'security'>>,
): ComparisonTable {
  const security = result.findings.security!
  const { before, after, voltageBand } = security
  const standings = [before, ...comparison.columns.slice(2).map(() => undefined), after]
  const idle = {
    voltageViolationCount: voltageBand.min === undefined && voltageBand.max === undefined,
    divergedCount: !before.divergedCount && !after.divergedCount,
  }
  const figures = FIGURES.filter(({ key }) => !Reflect.get(idle, key)).map((figure) => ({
    ...figure,
    values: standings.map((standing) => standing?.[figure.key] ?? null),
  }))
  return {
    ...comparison,
    figures: [...comparison.figures, ...figures],
    notes: [...comparison.notes, ...securityNotes(security, result.screening)],
  }
}

export const loadOf = ({ buses }: RunResult): number => buses.reduce((sum, { loadMw }) => sum + Math.max(0, loadMw), 0)

function outageLimitTable<Item extends OutageLimit>(
  title: string,
  limits: Item[],
  columns: [label: string, value: (item: Item) => number | null, unit?: Unit][],
  placement: Placement,
): ReportTable {
  const onlyFlows = limits.every(({ kind }) => kind === 'rating')
  const figures = [['Limit', ({ limit }: Item) => limit] as (typeof columns)[number], ...columns].map(
    ([label, value, unit]): ColumnOf<Item> =>
      unit || onlyFlows ? [label, value, unit ?? 'MVA'] : [label, (item) => ({ value: value(item), unit: item.unit })],
  )
  return tableOf(
    title,
    limits,
    [
      ['Equipment', elementName],
      ['After outage', ({ outage }) => outage.label],
      !onlyFlows && ['Kind', ({ kind }) => LIMIT_NAMES[kind]],
      !onlyFlows && ['Unit', ({ unit }) => unit],
      ...figures,
    ],
    { view: 'results', leads: true, elements: limits, ...placement },
  )
}

export function securityTables({ unsecured, binding, diverged, cutOff, skipped }: Security): ReportTable[] {
  const notes = [
    ...diverged.map(({ label }) => ({ label, note: 'Its power flow diverges.', loadMw: undefined })),
    ...cutOff.map(({ outage: { label }, loadMw }) => ({ label, note: 'It cuts load off.', loadMw })),
    ...skipped.map(({ label, reason }) => ({ label, note: `Not run. ${reason}`, loadMw: undefined })),
  ]
  return [
    outageLimitTable(
      'Still broken after outages',
      unsecured,
      [
        ['Excess', ({ excess }) => excess],
        ['Without security', ({ excessBefore }) => excessBefore],
      ],
      {
        terminalRows: 10,
        term: 'unsecured',
        note: 'Each excess is beside that of the schedule which takes no account of outages.',
      },
    ),
    tableOf(
      'Outages with no answer',
      notes,
      [
        ['Outage', ({ label }) => label],
        ['Why', ({ note }) => note],
        cutOff.length > 0 && ['Load cut off', ({ loadMw }) => loadMw, 'MW'],
      ],
      { view: 'results', leads: true, terminalRows: 5 },
    ),
    outageLimitTable(
      'What security pays for',
      binding.filter(({ held, relief }) => held || relief > 0),
      [
        ['Excess removed', ({ relief }) => relief],
        ['Shadow price', ({ shadowPrice }) => shadowPrice, '$/h'],
      ],
      {
        terminalRows: 5,
        term: 'priceOfSecurity',
        note: 'The shadow price is the saving for each MVA, or p.u., by which the limit is eased. The dearest come first.',
      },
    ),
  ]
}

export function securitySummary({ before, after, outageCount, overloadPrice, rounds, price }: Security): Entry[] {
  return [
    ['Price of security', price, '$/h'],
    ['Outages', outageCount, 'count'],
    ['Total overload without security', before.totalOverloadMva, 'MVA'],
    ['Total overload', after.totalOverloadMva, 'MVA'],
    ['Overload price ($/h for each MVA)', overloadPrice],
    ['Rounds of securing', rounds, 'count'],
  ]
}

export function reportSecure(result: RunResult<SecureFindings>): KindReport {
  const security = result.findings.security!
  const cost = result.generationCost!
  const evidence = securityEvidence(security, loadOf(result))
  const comparison = comparisonTable([...baselineSources(result), { heading: 'Secure schedule', solution: result }])
  return {
    verdict: verdictOn({
      ...evidence,
      cost,
      baselineCost: security.before.cost,
      remedy: evidence.remedy ?? ONWARD,
      onward: ONWARD,
    }),
    outcome: securityOutcome(security),
    sentences: securitySentences(security),
    summary: securitySummary(security),
    comparison: withSecurity(comparison, result),
    tables: securityTables(security),
  }
}

/** The public format. */
export function securityJson(security: Security): object {
  const { unsecured, binding, before } = security
  const named = ({ label, branchRow }: OutageName): number | string => branchRow ?? label
  return {
    ...pick(security, ['outageCount', 'splittingCount', 'overloadPrice', 'rounds', 'settled', 'skipped']),
    priceOfSecurity: security.price,
    before: {
      generationCost: before.cost,
      ...pick(before, ['overloadCount', 'totalOverloadMva', 'voltageViolationCount', 'divergedCount']),
    },
    after: security.after,
    unsecured: unsecured.flatMap(({ outage, kind, id, excess }) =>
      kind === 'rating' ? { outage: named(outage), row: id, excessMva: excess } : [],
    ),
    voltageViolations: unsecured.flatMap(({ outage, kind, id, excess }) =>
      kind === 'rating' ? [] : { outage: named(outage), bus: id, kind, excessPu: excess },
    ),
    diverged: security.diverged.map(named),
    cutOff: security.cutOff.map(({ outage, loadMw }) => ({ outage: named(outage), loadMw })),
    bindingLimits: binding.map((limit) => ({
      outage: named(limit.outage),
      ...pick(limit, [...LIMIT, 'shadowPrice', 'relief', 'held']),
    })),
  }
}
