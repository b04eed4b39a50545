import {
  BY_REGIONS,
  reportOf,
  scenarioWidth,
  sumOf,
  tableOf,
  type ColumnOf,
  type ReportTable,
  type StudyResult,
} from '../../src-solver/index.ts'

/** Beyond this many values, a table of all scenarios would take minutes and gigabytes to write and to open. */
export const MAX_SCENARIO_VALUES = 500_000

/** One row for each unreduced scenario. */
export function scenarioTable(result: StudyResult): ReportTable | undefined {
  const { scenarios } = result
  const slackMw = reportOf(result).extraSlackMw?.study
  if (!scenarios) return undefined
  const { all, reduction } = scenarios
  const width = scenarioWidth(all)
  const kept = new Map(reduction.keptIndices.map((index, rank) => [index, reduction.keptProbability[rank]]))
  const total = (index: number, first: number, end: number): number =>
    sumOf(all.valuesMw.subarray(index * width + first, index * width + end))
  return tableOf(
    'Scenarios',
    [...all.probability.keys()],
    [
      ['Scenario', (index) => index + 1],
      ['Probability', (index) => all.probability[index]],
      ['Cluster', (index) => reduction.clusters[index] + 1],
      ['Kept', (index) => (kept.has(index) ? 'yes' : 'no')],
      ['Probability after reduction', (index) => kept.get(index)],
      ['Uncertain load', (index) => total(index, 0, all.busIds.length), 'MW'],
      all.unitRows.length > 0 && ['Wind and solar', (index) => total(index, all.busIds.length, width), 'MW'],
      slackMw !== undefined && ['Extra slack, baseline', (index) => slackMw.baseline[index], 'MW'],
      slackMw !== undefined && ['Extra slack, schedule', (index) => slackMw.proposed[index], 'MW'],
    ],
  )
}

/** The scenarios whose bus-by-bus values are exported: all, else the kept ones, else as many of those as fit. */
export function exportedScenarios({ scenarios }: StudyResult): number[] {
  if (!scenarios) return []
  const { all, reduction } = scenarios
  const room = Math.max(1, Math.floor(MAX_SCENARIO_VALUES / scenarioWidth(all)))
  return all.probability.length <= room
    ? [...all.probability.keys()]
    : reduction.keptIndices.toSorted((a, b) => a - b).slice(0, room)
}

export function scenarioValueTable(result: StudyResult): ReportTable | undefined {
  if (!result.scenarios) return undefined
  const { all } = result.scenarios
  const labels = [...all.busIds.map((id) => `Bus ${id}`), ...all.unitRows.map((row) => `Generator ${row}`)]
  return tableOf('Scenario values', exportedScenarios(result), [
    ['Scenario', (index) => index + 1],
    ...labels.map((label, column): ColumnOf<number> => [
      label,
      (index) => all.valuesMw[index * labels.length + column],
      'MW',
    ]),
  ])
}

/** The history of each solve in the run. */
export function convergenceTable(result: StudyResult): ReportTable {
  const { baseline, distributed } = result
  const ownName = reportOf(result).comparison.columns.at(-1)?.heading ?? 'Schedule'
  // A run whose baseline fails before a penalty is known hands that solve on as its own.
  const endedAtBaseline = baseline && result.scenarioCount > 0 && result.penalty === null
  const solves = new Map([
    ['Baseline', baseline],
    [BY_REGIONS, distributed],
    [ownName, endedAtBaseline ? undefined : result],
  ])
  const rounds = [...solves].flatMap(([solve, solution]) =>
    (solution?.convergence.rounds ?? []).map((round) => ({ solve, ...round })),
  )
  return tableOf('Convergence', rounds, [
    ['Solve', ({ solve }) => solve],
    ['Round or iteration', ({ round }) => round],
    ['Time', ({ seconds }) => seconds, 's'],
    ['Cost of the iterate', ({ cost }) => cost, '$/h'],
    ['Primal residual (MW)', ({ primalResidual }) => primalResidual],
    ['Dual residual', ({ dualResidual }) => dualResidual],
    rounds.some(({ rho }) => rho !== undefined) && ['ADMM penalty rho', ({ rho }) => rho],
  ])
}
