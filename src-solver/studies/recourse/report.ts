import type { OperatingPoint } from '../../network/operating-point.ts'
import { counted, formatPercent, formatQuantity, sumOf } from '../../network/quantities.ts'
import { baselineSources, comparisonTable, OBJECTIVE, type ComparisonTable, type Figure } from '../common/comparison.ts'
import type { KindReport } from '../common/kind.ts'
import type { Comparison, RunResult } from '../common/result.ts'
import { tableOf, type ColumnOf, type ReportTable } from '../common/table.ts'
import { allowedShare, divergesOften, HOLD_TO_RISK, USUAL_RISK, verdictOn, type Verdict } from '../common/verdict.ts'
import { costChange, describeChange, howOften, insteadOf, unjudgedSentence } from '../common/wording.ts'
import { sheddingRemedy, sheddingSentences, sheddingTable } from './shedding-report.ts'
import type { RecourseEvaluation, RecourseFindings } from './spec.ts'

const AMPLE_SCENARIOS = 1000

const FIGURES: Figure[] = [
  { key: 'reserveUpMw', label: 'Reserve up', unit: 'MW' },
  { key: 'reserveDownMw', label: 'Reserve down', unit: 'MW' },
  { key: 'reserveCost', label: 'Reserve cost', unit: '$/h' },
  {
    key: 'expectedCost',
    label: 'Expected cost',
    unit: '$/h',
    meaning: 'Reserve cost + the mean of generation cost + penalty × (unserved load + surplus), after redispatch.',
  },
  { key: 'expectedUnservedMw', label: 'Expected unserved load', unit: 'MW' },
  { key: 'sheddingProbability', label: 'Probability of shedding', unit: 'share' },
  {
    key: 'expectedSurplusMw',
    label: 'Expected surplus',
    unit: 'MW',
    meaning: 'Generation that must be cut beyond the down reserve. It is priced as unserved load is.',
  },
  { key: 'surplusProbability', label: 'Probability of surplus', unit: 'share' },
  OBJECTIVE,
]

export function reportRecourse(result: RunResult<RecourseFindings>): KindReport {
  const { evaluation, reservePrice, reserveCost } = result.findings
  return {
    verdict: evaluation && recourseVerdict(evaluation),
    outcome: evaluation ? recourseSentence(evaluation) : unjudgedSentence(result),
    prices: [['Reserve price ($/MW an hour)', reservePrice]],
    summary: [['Reserve cost', reserveCost, '$/h']],
    comparison: comparisonOf(result),
    tables: [...(evaluation?.proposed.shedding ? [sheddingTable(evaluation.proposed)] : []), stateTable(result)],
  }
}

/** A redispatch that is found holds every limit, so what can give is the load. One that is not found is as a diverged flow. */
function recourseVerdict({ baseline, proposed }: Comparison<RecourseEvaluation>): Verdict {
  const { scenarioCount, unsolvedCount, sheddingProbability, expectedUnservedMw, surplusProbability = 0 } = proposed
  const scenarios = counted(scenarioCount, 'scenario')
  const fails = divergesOften({ scenarioCount, divergedCount: unsolvedCount })
  const allowed = allowedShare(USUAL_RISK, scenarioCount)
  const sheds = sheddingProbability > allowed
  const howOften = formatPercent(sheddingProbability)
  const size = expectedUnservedMw > 0.005 ? `, ${formatQuantity(expectedUnservedMw, 'MW')} on average,` : ''
  return verdictOn({
    judged: { scenarioCount, divergedCount: 0, violations: [] },
    faults: fails ? [`No redispatch holds the limits in ${unsolvedCount} of ${scenarios}.`] : [],
    cautions: [
      ...(sheds ? [`Load is shed in ${howOften} of ${scenarios}.`, ...sheddingSentences(proposed)] : []),
      ...(surplusProbability > allowed
        ? [`Generation must be cut beyond the down reserve in ${formatPercent(surplusProbability)} of ${scenarios}.`]
        : []),
    ],
    worst: sheddingProbability ? `load shed${size} in ${howOften} of scenarios` : undefined,
    cost: proposed.scheduleCost + proposed.reserveCost,
    baselineCost: baseline.scheduleCost,
    remedy: (sheds && sheddingRemedy(proposed)) || HOLD_TO_RISK,
  })
}

function comparisonOf(result: RunResult<RecourseFindings>): ComparisonTable {
  const { evaluation, reserveCost } = result.findings
  const heading = 'Two-stage schedule'
  if (!evaluation) {
    const own = { heading, solution: result, values: { reserveCost, objective: result.totalCost } }
    return comparisonTable([...baselineSources(result), own], FIGURES)
  }
  const judged = [
    { heading: 'Rule of thumb', solution: result.baseline!, values: evaluation.baseline },
    { heading, solution: result, values: evaluation.proposed },
  ]
  return comparisonTable([...baselineSources(result), ...judged], FIGURES, [
    ...judged
      .filter(({ values }) => values.unsolvedCount)
      .map(
        ({ heading, values }) =>
          `${heading}: no feasible redispatch in ${counted(values.unsolvedCount, 'scenario')}, counted as shedding and left out of the means.`,
      ),
    `Both schedules are judged by redispatch in ${counted(evaluation.proposed.scenarioCount, 'fresh scenario')}.`,
    'The rule of thumb is the baseline plus reserve for three standard deviations of total load, shared by headroom.',
    ...samplingAdvice(result, evaluation),
  ])
}

function recourseSentence({ baseline, proposed }: Comparison<RecourseEvaluation>): string {
  const change = costChange(proposed.expectedCost, baseline.expectedCost)
  // Means over different scenarios are not like for like.
  const caveat =
    baseline.unsolvedCount || proposed.unsolvedCount ? ' (over the scenarios that each can redispatch)' : ''
  return (
    `Against the rule of thumb, the two-stage schedule is ${describeChange(change)} by expected cost${caveat}, ` +
    `and sheds load in ${howOften(proposed.sheddingProbability)} of ${counted(proposed.scenarioCount, 'fresh scenario')}` +
    `${insteadOf(proposed.sheddingProbability, baseline.sheddingProbability)}.`
  )
}

/** A hundred scenarios place the tails only roughly, and drawing more costs next to nothing. */
function samplingAdvice({ scenarios }: RunResult, { baseline, proposed }: Comparison<RecourseEvaluation>): string[] {
  const count = scenarios?.all.probability.length ?? Infinity
  if (proposed.expectedCost <= baseline.expectedCost || count >= AMPLE_SCENARIOS) return []
  return [
    `The rule of thumb costs ${formatQuantity(proposed.expectedCost - baseline.expectedCost, '$/h')} less here. ` +
      `The reserve was sized on the tails of ${counted(count, 'scenario')}; ${counted(AMPLE_SCENARIOS, 'scenario')} ` +
      'place them better, and with as many kept the solve takes no longer.',
  ]
}

function stateTable({ states = [], scenarios }: RunResult): ReportTable {
  const table = tableOf('Redispatch', states, [
    ['Scenario', ({ scenario }) => scenarios!.reduction.keptIndices[scenario] + 1],
    ['Probability', ({ probability }) => probability],
    ['Generation', ({ generators }) => sumOf(generators, ({ pMw }) => pMw), 'MW'],
    ['Generation cost', ({ generators }) => sumOf(generators, ({ costPerHour }) => costPerHour), '$/h'],
    ['Shed', ({ shedMw }) => shedMw, 'MW'],
    ...(states[0]?.generators ?? []).map(({ row }, index): ColumnOf<OperatingPoint> => [
      `Generator ${row}`,
      ({ generators }) => generators[index].pMw,
      'MW',
    ]),
  ])
  return {
    ...table,
    view: 'results',
    note: 'One row for each kept scenario. The diagram shows the flows of any of them.',
  }
}
