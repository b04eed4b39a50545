import { counted, formatQuantity, withUnit, type Unit } from '../../network/quantities.ts'
import { baselineSources, comparisonTable, OBJECTIVE, type ComparisonTable, type Figure } from '../common/comparison.ts'
import type { Frontier, FrontierMark, KindReport } from '../common/kind.ts'
import type { Comparison, RunResult } from '../common/result.ts'
import { tableOf, type ReportTable } from '../common/table.ts'
import { violationTable } from '../common/tables.ts'
import { HOLD_TO_RISK, verdictOn } from '../common/verdict.ts'
import { unjudgedSentence } from '../common/wording.ts'
import { furtherSentences, scheduleSentence } from './sentences.ts'
import type { FrontierPoint, ScheduleEvaluation, ScheduleFindings } from './spec.ts'
import { knownSet } from './unknowns.ts'

const FIGURES: Figure[] = [
  {
    key: 'expectedShedMw',
    label: 'Expected shed',
    unit: 'MW',
    meaning: 'Mean load above the scheduled supply, added up bus by bus.',
  },
  {
    key: 'totalCost',
    label: 'Total cost',
    unit: '$/h',
    meaning: "Generation cost + value of lost load × expected shed. No bus's surplus covers another's deficit.",
  },
  {
    key: 'shortfallMw',
    label: 'Mean shortfall',
    unit: 'MW',
    meaning: 'Mean slack power needed above schedule in the AC power flows of the scenarios.',
  },
  {
    key: 'systemCost',
    label: 'System cost',
    unit: '$/h',
    meaning: "Generation cost + value of lost load × mean shortfall. One bus's surplus does cover another's deficit.",
  },
  {
    key: 'losp',
    label: 'LOSP',
    unit: 'share',
    meaning: 'Loss-of-slack-power probability: how often the power flow needs more slack power than scheduled.',
  },
]

export function reportSchedule(result: RunResult<ScheduleFindings>): KindReport {
  const [evaluation, outOfSample] = [result.findings.evaluation, result.findings.outOfSample].map(knownSet)
  const findings = { ...result.findings, evaluation, outOfSample }
  const judged = outOfSample ?? evaluation
  const slackOf = (set?: Comparison<ScheduleEvaluation>): Comparison<Float64Array> | undefined =>
    set && { baseline: set.baseline.extraSlackMw, proposed: set.proposed.extraSlackMw }
  const costs = { cost: result.generationCost!, baselineCost: result.baseline?.generationCost }
  const onward = { ...HOLD_TO_RISK, text: 'see what it costs to hold each limit to a risk instead' }
  return {
    verdict: judged && verdictOn({ ...costs, judged: judged.proposed, remedy: HOLD_TO_RISK, onward }),
    outcome: evaluation ? scheduleSentence(evaluation) : unjudgedSentence(result),
    sentences: furtherSentences(findings),
    summary: [
      ['Total cost on all scenarios', evaluation?.proposed.totalCost, '$/h'],
      ['System cost on all scenarios', evaluation?.proposed.systemCost, '$/h'],
      ['LOSP on all scenarios', evaluation?.proposed.losp, 'share'],
      ['LOSP on fresh scenarios', outOfSample?.proposed.losp, 'share'],
    ],
    comparison: comparisonOf(result, findings),
    tables: [
      outOfSample && outOfSampleTable(outOfSample),
      judged?.proposed.violationCounts
        ? undefined
        : judged && violationTable(outOfSample ? 'Violations out of sample' : 'Violations', judged),
      findings.frontier && frontierTable(findings.frontier),
    ].filter((table) => table !== undefined),
    judged: judged?.proposed,
    extraSlackMw: { study: slackOf(evaluation), fresh: slackOf(outOfSample) },
    frontier: frontierOf(findings),
  }
}

/** The paper's table: baseline, distributed, baseline under uncertainty, stochastic. */
function comparisonOf(result: RunResult, { evaluation }: ScheduleFindings): ComparisonTable {
  const heading = 'Proposed schedule'
  const certain = baselineSources(result)
  if (!evaluation) {
    return comparisonTable(
      [...certain, { heading, solution: result, values: { objective: result.totalCost } }],
      [OBJECTIVE],
    )
  }
  const judged = [
    { heading: 'Baseline under uncertainty', solution: result.baseline!, values: evaluation.baseline },
    { heading, solution: result, values: evaluation.proposed },
  ]
  const notes = judged
    .filter(({ values }) => values.divergedCount)
    .map(
      ({ heading, values }) =>
        `${heading}: the power flow diverged in ${counted(values.divergedCount, 'scenario')}, which LOSP counts and system cost does not.`,
    )
  notes.push(
    `Both schedules are judged on the unreduced set of ${counted(evaluation.proposed.scenarioCount, 'scenario')}.`,
  )
  const costed = certain.map((source) => ({ ...source, values: { totalCost: source.solution.totalCost } }))
  return comparisonTable([...costed, ...judged], FIGURES, notes)
}

function frontierOf({ frontier = [], target, outOfSample, evaluation }: ScheduleFindings): Frontier {
  const judged = outOfSample ?? evaluation
  const mark = (name: string, { generationCost, losp, lospInterval }: Omit<FrontierPoint, 'penalty'>): FrontierMark => {
    return { name, generationCost, probability: losp, interval: lospInterval }
  }
  return {
    ...{ measure: 'LOSP', setting: 'targetLosp', target: target?.targetLosp },
    points: frontier.map((point) => mark(`Lost load at ${formatQuantity(point.penalty, '$/MWh')}`, point)),
    schedules: judged && {
      baseline: mark('Baseline', judged.baseline),
      proposed: mark('This schedule', judged.proposed),
    },
  }
}

function frontierTable(points: FrontierPoint[]): ReportTable {
  const table = tableOf('Frontier', points, [
    ['Penalty', ({ penalty }) => penalty, '$/MWh'],
    ['Generation cost', ({ generationCost }) => generationCost, '$/h'],
    ['LOSP', ({ losp }) => losp, 'share'],
    ['95% interval from', ({ lospInterval }) => lospInterval[0], 'share'],
    ['95% interval to', ({ lospInterval }) => lospInterval[1], 'share'],
    ['Mean shortfall', ({ shortfallMw }) => shortfallMw, 'MW'],
  ])
  const note = 'For one of these schedules, run with its value of lost load (the penalty) and no target.'
  return { ...table, view: 'reliability', term: 'penalty', terminalRows: Infinity, note }
}

const EVALUATION_FIGURES: [label: string, value: (evaluation: ScheduleEvaluation) => number, unit: Unit][] = [
  ['Scenarios', ({ scenarioCount }) => scenarioCount, 'count'],
  ['Generation cost', ({ generationCost }) => generationCost, '$/h'],
  ['Expected shed', ({ expectedShedMw }) => expectedShedMw, 'MW'],
  ['Total cost', ({ totalCost }) => totalCost, '$/h'],
  ['Mean shortfall', ({ shortfallMw }) => shortfallMw, 'MW'],
  ['System cost', ({ systemCost }) => systemCost, '$/h'],
  ['LOSP', ({ losp }) => losp, 'share'],
  ['LOSP, 95% interval from', ({ lospInterval }) => lospInterval[0], 'share'],
  ['LOSP, 95% interval to', ({ lospInterval }) => lospInterval[1], 'share'],
  ['Power flows that diverged', ({ divergedCount }) => divergedCount, 'count'],
]

const COUNTS: typeof EVALUATION_FIGURES = [
  ['Limits broken', ({ violationCounts }) => violationCounts!.broken, 'count'],
  ['Limits broken too often', ({ violationCounts }) => violationCounts!.frequent, 'count'],
]

function outOfSampleTable({ baseline, proposed }: Comparison<ScheduleEvaluation>): ReportTable {
  const figures = proposed.violationCounts ? [...EVALUATION_FIGURES, ...COUNTS] : EVALUATION_FIGURES
  const table = tableOf('Out of sample', figures, [
    ['Figure', ([label, , unit]) => withUnit(label, unit)],
    ['Baseline', ([, value, unit]) => ({ value: value(baseline), unit })],
    ['Schedule', ([, value, unit]) => ({ value: value(proposed), unit })],
  ])
  return { ...table, view: 'reliability', term: 'freshScenarios' }
}
