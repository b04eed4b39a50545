import { limitName } from '../../network/limit-names.ts'
import type { Limit } from '../../network/limits.ts'
import type { GeneratorResult } from '../../network/operating-point.ts'
import {
  counted,
  formatInterval,
  formatNumber,
  formatPercent,
  formatQuantity,
  sumOf,
} from '../../network/quantities.ts'
import { baselineSources, comparisonTable, type ComparisonTable, type Figure } from '../common/comparison.ts'
import type { Frontier, KindReport } from '../common/kind.ts'
import type { RunResult } from '../common/result.ts'
import { tableOf, type ReportTable } from '../common/table.ts'
import { limitTable, violationTable } from '../common/tables.ts'
import { allowedShare, divergesOften, verdictOn, type Evidence, type NextStep } from '../common/verdict.ts'
import { howOften } from '../common/wording.ts'
import { RISK_RANGE, type ChanceEvaluation, type ChanceFindings, type RiskPoint } from './spec.ts'

type Findings = Required<Omit<ChanceFindings, 'kind' | 'evaluation' | 'frontier'>> & Omit<ChanceFindings, 'kind'>
export type ChanceResult = RunResult<Omit<ChanceFindings, 'kind'>>

const FIGURES: Figure[] = [
  { key: 'reserveUpMw', label: 'Reserve up', unit: 'MW' },
  { key: 'reserveDownMw', label: 'Reserve down', unit: 'MW' },
  {
    key: 'tooOften',
    label: 'Limits broken too often',
    unit: 'count',
    meaning: 'More often than the risk allows, beyond sampling error.',
  },
  {
    key: 'mostOften',
    label: 'Most often that one limit is broken',
    unit: 'share',
    meaning: 'The share of the fresh scenarios that break the limit which is broken most often.',
  },
  {
    key: 'withinAllLimits',
    label: 'All limits hold at once',
    unit: 'share',
    meaning: 'The risk is for each limit by itself. Where many bind, one or another is broken in most scenarios.',
  },
]

const inSentence = (limit: Limit): string => `the ${limitName(limit).replace(/^./, (letter) => letter.toLowerCase())}`

const total = (units: GeneratorResult[], field: 'reserveUpMw' | 'reserveDownMw'): number =>
  sumOf(units, (unit) => unit[field] ?? 0)

export function reportChance(result: ChanceResult): KindReport {
  const findings = result.findings as Findings
  const { risk, marginCost, unheldLimits, evaluation, frontier } = findings
  const evidence = evidenceOf(result)
  return {
    verdict: evidence && verdictOn(evidence),
    outcome: outcomeOf(findings, unheldLimits.length),
    sentences: sentencesOf(result.generators, findings),
    summary: [
      ['Risk of each limit', risk, 'share'],
      ['Cost of the margins', marginCost, '$/h'],
      ['Unheld limits', unheldLimits.length, 'count'],
      ['Reserve up', total(result.generators, 'reserveUpMw'), 'MW'],
      ['Reserve down', total(result.generators, 'reserveDownMw'), 'MW'],
      ['All limits hold at once', evaluation?.proposed.withinAllLimits, 'share'],
    ],
    comparison: comparisonOf(result, findings),
    tables: [
      unheldTable(findings),
      evaluation && violationTable('Violations out of sample', evaluation),
      marginTable(findings),
      reserveTable(result.generators),
      frontier && frontierTable(frontier),
    ].filter((table) => table !== undefined),
    judged: evaluation?.proposed,
    frontier: frontierOf(result, findings),
  }
}

/** What the verdict is drawn from; nothing where the schedule was not judged. */
export function evidenceOf({ findings, generationCost, baseline }: ChanceResult): Evidence | undefined {
  const { risk, evaluation, unheldLimits } = findings
  if (!evaluation) return undefined
  const costs = { cost: generationCost!, baselineCost: baseline?.generationCost }
  return { ...costs, risk, judged: evaluation.proposed, remedy: remedyOf(evaluation.proposed, unheldLimits!.length) }
}

export function remedyOf(judged: ChanceEvaluation, unheldCount: number): NextStep {
  if (divergesOften(judged)) return { text: 'check the forecast error: the grid cannot carry swings of this size' }
  if (!unheldCount) return { text: 'judge it on more fresh scenarios' }
  const which =
    unheldCount > 1 ? `the ${unheldCount} unheld limits, or accept their` : 'the unheld limit, or accept its'
  return { text: `reinforce the grid at ${which} risk` }
}

export function outcomeOf({ risk, marginCost, evaluation }: ChanceResult['findings'], unheldCount: number): string {
  const margins = `margins that cost ${formatQuantity(Math.max(0, marginCost!), '$/h')}`
  if (evaluation && divergesOften(evaluation.proposed))
    return `It keeps ${margins}, but they hold nothing where its power flow diverges.`
  const but = unheldCount ? ` but ${formatNumber(unheldCount, 0)}` : ''
  return `Every limit${but} is held to a risk of ${formatPercent(risk!)}, by ${margins}.`
}

export function allAtOnceSentence({ baseline, proposed }: NonNullable<ChanceFindings['evaluation']>): string {
  return (
    `All limits hold at once in ${howOften(proposed.withinAllLimits)} of ${counted(proposed.scenarioCount, 'fresh scenario')} ` +
    `(95% interval ${formatInterval(proposed.withinAllInterval)}), and in ${howOften(baseline.withinAllLimits)} at the baseline.`
  )
}

function sentencesOf(units: GeneratorResult[], { margins, unheldLimits, evaluation }: Findings): string[] {
  const [worst] = unheldLimits
  const [dearest] = margins
  const sharers = units.filter((unit) => unit.participation).length
  const holders = units.filter((unit) => unit.holdsVoltage).length
  const [up, down] = [total(units, 'reserveUpMw'), total(units, 'reserveDownMw')].map((mw) => formatQuantity(mw, 'MW'))
  return [
    worst &&
      `No schedule holds ${inSentence(worst)} at a sane price: it is broken in ${formatPercent(worst.probability)} of scenarios.`,
    evaluation && allAtOnceSentence(evaluation),
    `${sharers} of ${counted(units.length, 'generator')} take${sharers === 1 ? 's' : ''} up the imbalance, with ${up} of reserve up and ${down} down; ` +
      `${holders} hold${holders === 1 ? 's' : ''} voltage.`,
    dearest &&
      `The dearest margin is the ${formatQuantity(dearest.margin, dearest.unit)} kept from ${inSentence(dearest)}.`,
  ].filter((sentence) => sentence !== undefined)
}

function comparisonOf(result: ChanceResult, { evaluation, risk }: Findings): ComparisonTable {
  const figuresOf = (judged?: ChanceEvaluation): object | undefined => {
    if (!judged) return undefined
    const { violations, scenarioCount, withinAllLimits } = judged
    const tooOften = violations.filter(({ probability }) => probability > allowedShare(risk, scenarioCount)).length
    const unknown = divergesOften(judged) ? null : 0
    return { withinAllLimits, tooOften: tooOften || unknown, mostOften: violations[0]?.probability ?? unknown }
  }
  const reserves = {
    reserveUpMw: total(result.generators, 'reserveUpMw'),
    reserveDownMw: total(result.generators, 'reserveDownMw'),
  }
  const sources = [
    ...baselineSources(result).map((source) =>
      source.solution === result.baseline ? { ...source, values: figuresOf(evaluation?.baseline) } : source,
    ),
    { heading: 'Proposed schedule', solution: result, values: { ...reserves, ...figuresOf(evaluation?.proposed) } },
  ]
  if (!evaluation) return comparisonTable(sources, FIGURES)
  return comparisonTable(sources, FIGURES, [
    ...Object.entries({ Baseline: evaluation.baseline, 'Proposed schedule': evaluation.proposed })
      .filter(([, { divergedCount }]) => divergedCount)
      .map(([name, { divergedCount }]) => `${name}: the power flow diverged in ${counted(divergedCount, 'scenario')}.`),
    `Both are operated in the same ${counted(evaluation.proposed.scenarioCount, 'fresh scenario')}, with the proposed ` +
      'participation and voltage holding.',
  ])
}

function unheldTable({ unheldLimits }: Findings): ReportTable {
  return limitTable('Unheld limits', unheldLimits, [['How often broken', ({ probability }) => probability, 'share']], {
    view: 'reliability',
    term: 'unheldLimit',
    terminalRows: 15,
  })
}

function marginTable({ margins }: Findings): ReportTable {
  const note =
    'A margin’s cost is its size times its shadow price. That ranks them; the sum exceeds what all cost together.'
  return limitTable(
    'Margins by cost',
    margins,
    [
      ['Margin', ({ margin, unit }) => ({ value: margin, unit })],
      ['Cost', ({ margin, shadowPrice }) => margin * shadowPrice, '$/h'],
    ],
    { view: 'reliability', term: 'margin', note },
  )
}

function reserveTable(generators: GeneratorResult[]): ReportTable {
  const units = generators.filter((unit) => unit.participation).sort((a, b) => b.participation! - a.participation!)
  const table = tableOf('Reserve', units, [
    ['Generator', ({ row }) => row],
    ['Bus', ({ bus }) => bus],
    ['Region', ({ region }) => region],
    ['Participation', ({ participation }) => participation, 'share'],
    ['Reserve up', ({ reserveUpMw }) => reserveUpMw, 'MW'],
    ['Reserve down', ({ reserveDownMw }) => reserveDownMw, 'MW'],
  ])
  const elements = units.map(({ row }) => ({ element: 'generator' as const, id: row }))
  return { ...table, terminalRows: 5, elements }
}

function frontierTable(points: RiskPoint[]): ReportTable {
  const anyUnheld = points.some(({ unheldCount }) => unheldCount)
  const table = tableOf('Frontier', points, [
    ['Risk', ({ risk }) => risk, 'share'],
    ['Generation cost', ({ generationCost }) => generationCost, '$/h'],
    ['Reserve up', ({ reserveUpMw }) => reserveUpMw, 'MW'],
    ['Unheld limits', ({ unheldCount }) => unheldCount, 'count'],
    anyUnheld && ['Worst unheld: how often', ({ worstUnheld }) => worstUnheld, 'share'],
    ['All limits hold at once', ({ withinAllLimits }) => withinAllLimits, 'share'],
  ])
  const note =
    'For one of these schedules, run with its risk.' +
    (anyUnheld ? ' A higher risk can cost more, where it leaves room to press an unheld limit harder.' : '')
  return { ...table, view: 'reliability', term: 'risk', terminalRows: Infinity, note }
}

/** Of the limit that is broken most often. A power flow that diverges may break any. */
const riskOf = ({ violations, divergedCount, scenarioCount }: ChanceEvaluation): number =>
  (violations[0]?.probability ?? 0) + divergedCount / scenarioCount

function frontierOf(
  { generationCost, baseline }: ChanceResult,
  { risk, frontier = [], evaluation }: Findings,
): Frontier {
  const mark = (name: string, cost: number, probability: number): Frontier['points'][number] => ({
    name,
    generationCost: cost,
    probability,
  })
  return {
    ...{ measure: 'risk', setting: 'risk', range: RISK_RANGE },
    points: frontier.map((point) => mark(counted(point.unheldCount, 'unheld limit'), point.generationCost, point.risk)),
    schedules: evaluation && {
      baseline: mark('Baseline', baseline!.generationCost!, riskOf(evaluation.baseline)),
      proposed: mark('This schedule', generationCost!, risk),
    },
  }
}
