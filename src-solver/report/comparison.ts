import type { RecourseEvaluation, ScheduleEvaluation } from '../study/evaluation-types.ts'
import type { StudyResult } from '../study/result.ts'
import type { Solution, SolveStatus } from '../study/solution.ts'
import { counted, type Unit } from './format.ts'
import { generatorName, METHOD_NAMES, STATUS_NAMES } from './names.ts'

export interface ComparisonColumn {
  key: 'baseline' | 'distributed' | 'baseline-uncertain' | 'proposed'
  heading: string
  /** Unless this is `optimal`, every value of the column is null. */
  status: SolveStatus
}

export interface ComparisonRow {
  key: string
  label: string
  unit: Unit
  /** One for each column; null where the figure does not apply. */
  values: (number | null)[]
  /** A sentence that explains the figure. */
  meaning?: string
}

export interface ComparisonTable {
  columns: ComparisonColumn[]
  figures: ComparisonRow[]
  /** Each generator's P, then its Q. */
  generators: ComparisonRow[]
  /** What a reader must know to take the numbers rightly. */
  notes: string[]
}

interface Source extends Omit<ComparisonColumn, 'status'> {
  solution: Solution
  evaluation?: ScheduleEvaluation
  recourse?: RecourseEvaluation
}

interface Figure extends Omit<ComparisonRow, 'values'> {
  value(source: Source, result: StudyResult): number | null | undefined
}

const FIGURES: Figure[] = [
  {
    key: 'generationCost',
    label: 'Generation cost',
    unit: '$/h',
    meaning: 'What the generators cost at their scheduled output.',
    value: ({ solution, recourse }) => recourse?.scheduleCost ?? solution.generationCost,
  },
  {
    key: 'expectedShedMw',
    label: 'Expected shed',
    unit: 'MW',
    meaning: 'Mean load above the scheduled supply, added up bus by bus.',
    value: ({ evaluation }) => evaluation?.expectedShedMw,
  },
  {
    key: 'totalCost',
    label: 'Total cost',
    unit: '$/h',
    meaning: "Generation cost + penalty × expected shed. No bus's surplus covers another's deficit.",
    value: ({ key, solution, evaluation }, result) =>
      key === 'baseline' || key === 'distributed' ? result.evaluation && solution.totalCost : evaluation?.totalCost,
  },
  {
    key: 'shortfallMw',
    label: 'Mean shortfall',
    unit: 'MW',
    meaning: 'Mean slack power needed above schedule in the AC power flows of the scenarios.',
    value: ({ evaluation }) => evaluation?.shortfallMw,
  },
  {
    key: 'systemCost',
    label: 'System cost',
    unit: '$/h',
    meaning: "Generation cost + penalty × mean shortfall. One bus's surplus does cover another's deficit.",
    value: ({ evaluation }) => evaluation?.systemCost,
  },
  {
    key: 'losp',
    label: 'LOSP',
    unit: 'share',
    meaning: 'Loss-of-slack-power probability: how often the power flow needs more slack power than scheduled.',
    value: ({ evaluation }) => evaluation?.losp,
  },
  {
    key: 'reserveUpMw',
    label: 'Reserve up',
    unit: 'MW',
    value: ({ recourse }) => recourse?.reserveUpMw,
  },
  {
    key: 'reserveDownMw',
    label: 'Reserve down',
    unit: 'MW',
    value: ({ recourse }) => recourse?.reserveDownMw,
  },
  {
    key: 'reserveCost',
    label: 'Reserve cost',
    unit: '$/h',
    value: ({ recourse, solution }) => recourse?.reserveCost ?? solution.reserveCost,
  },
  {
    key: 'expectedCost',
    label: 'Expected cost',
    unit: '$/h',
    meaning: 'Reserve cost + the mean of generation cost + penalty × unserved load, after redispatch.',
    value: ({ recourse }) => recourse?.expectedCost,
  },
  {
    key: 'expectedUnservedMw',
    label: 'Expected unserved load',
    unit: 'MW',
    value: ({ recourse }) => recourse?.expectedUnservedMw,
  },
  {
    key: 'sheddingProbability',
    label: 'Probability of shedding',
    unit: 'share',
    value: ({ recourse }) => recourse?.sheddingProbability,
  },
  {
    key: 'objective',
    label: 'Objective',
    unit: '$/h',
    meaning: 'What the solver minimised, on the scenarios that it solved.',
    value: ({ key, solution }, result) =>
      key === 'proposed' && !result.evaluation && !result.recourseEvaluation ? solution.totalCost : null,
  },
]

/**
 * The paper's table: baseline, distributed, baseline under uncertainty, stochastic. Columns that the run did not
 * compute are left out, as are figures that no column has.
 */
export function comparisonTable(result: StudyResult): ComparisonTable {
  const sources = sourcesOf(result)
  const figures = FIGURES.map(({ value, ...row }) => ({
    ...row,
    values: sources.map((source) => (isSolved(source) ? (value(source, result) ?? null) : null)),
  }))
  return {
    columns: sources.map(({ key, heading, solution }) => ({ key, heading, status: solution.status })),
    figures: figures.filter(({ values }) => values.some((value) => value !== null)),
    generators: generatorRows(sources),
    notes: [...sources.flatMap(columnNotes), ...basisNotes(result)],
  }
}

/** True of a run that was asked for under uncertain load, even where it ended before it drew a scenario. */
export function isStochastic(result: StudyResult): boolean {
  return result.scenarioCount > 0 || result.penalty !== null
}

function isSolved({ solution }: Source): boolean {
  return solution.status === 'optimal'
}

function sourcesOf(result: StudyResult): Source[] {
  const { baseline, method } = result
  const distributed = isStochastic(result) ? result.distributed : method === 'central' ? undefined : result
  const central = isStochastic(result) || distributed ? baseline : result
  const sources: Source[] = []
  if (central) sources.push({ key: 'baseline', heading: 'Baseline', solution: central })
  if (distributed)
    sources.push({ key: 'distributed', heading: METHOD_NAMES[distributed.method], solution: distributed })
  return isStochastic(result) ? [...sources, ...uncertainSources(result)] : sources
}

function uncertainSources(result: StudyResult): Source[] {
  const { baseline, method, model, evaluation, recourseEvaluation } = result
  const sources: Source[] = []
  if (baseline && (evaluation || recourseEvaluation)) {
    sources.push({
      key: 'baseline-uncertain',
      heading: model === 'recourse' ? 'Rule of thumb' : 'Baseline under uncertainty',
      solution: baseline,
      evaluation: evaluation?.baseline,
      recourse: recourseEvaluation?.baseline,
    })
  }
  const methodName = method === 'central' ? 'central' : METHOD_NAMES[method]
  sources.push({
    key: 'proposed',
    heading: `${model === 'recourse' ? 'Two-stage' : 'Stochastic'} ${methodName}`,
    solution: result,
    evaluation: evaluation?.proposed,
    recourse: recourseEvaluation?.proposed,
  })
  return sources
}

function generatorRows(sources: Source[]): ComparisonRow[] {
  const dispatches = sources.map(
    (source) => new Map(isSolved(source) ? source.solution.generators.map((unit) => [unit.row, unit]) : []),
  )
  const units = sources.find(isSolved)?.solution.generators ?? []
  return units.flatMap((unit): ComparisonRow[] => {
    const outputs = dispatches.map((dispatch) => dispatch.get(unit.row))
    const name = generatorName(unit)
    return [
      { key: `p${unit.row}`, label: `${name} P`, unit: 'MW', values: outputs.map((output) => output?.pMw ?? null) },
      { key: `q${unit.row}`, label: `${name} Q`, unit: 'Mvar', values: outputs.map((output) => output?.qMvar ?? null) },
    ]
  })
}

function columnNotes(source: Source): string[] {
  const { heading, solution, evaluation, recourse } = source
  if (!isSolved(source)) {
    return [
      `${heading}: ${STATUS_NAMES[solution.status].toLowerCase()}, so no figures. ${solution.message ?? ''}`.trim(),
    ]
  }
  if (evaluation?.divergedCount) {
    return [
      `${heading}: the power flow diverged in ${counted(evaluation.divergedCount, 'scenario')}, which LOSP counts and system cost does not.`,
    ]
  }
  if (recourse?.unsolvedCount) {
    const scenarios = counted(recourse.unsolvedCount, 'scenario')
    return [`${heading}: no feasible redispatch in ${scenarios}, counted as shedding and left out of the means.`]
  }
  return []
}

function basisNotes({ evaluation, recourseEvaluation }: StudyResult): string[] {
  if (recourseEvaluation) {
    return [
      `Both schedules are judged by redispatch in ${counted(recourseEvaluation.proposed.scenarioCount, 'fresh scenario')}.`,
      'The rule of thumb is the baseline plus reserve for three standard deviations of total load, shared by headroom.',
    ]
  }
  if (!evaluation) return []
  return [
    `Both schedules are judged on the unreduced set of ${counted(evaluation.proposed.scenarioCount, 'scenario')}.`,
  ]
}
