import { comparisonTable } from '../../../src-solver/report/comparison.ts'
import { counted, formatQuantity, formatResidual } from '../../../src-solver/report/format.ts'
import { describeRelaxation, METHOD_NAMES, stepName } from '../../../src-solver/report/names.ts'
import { measuredTieMismatchMw } from '../../../src-solver/report/regions.ts'
import {
  bindingLimitTable,
  comparisonRowsTable,
  disagreementTable,
  frontierTable,
  regionTable,
  violationTable,
} from '../../../src-solver/report/result-tables.ts'
import { comparisonSentence, furtherSentences } from '../../../src-solver/report/sentences.ts'
import type { StudyResult } from '../../../src-solver/study/result.ts'
import type { ExportedRun } from '../../export/run.ts'
import { prose } from '../terminal.ts'
import { drawTable, drawTitled } from './draw-table.ts'

const MAX_GENERATORS = 12
const MAX_LIMITS = 5
const MAX_CAUSES = 15

type Block = string | false | undefined

/** The report of a run, in blocks. The conclusion comes last, where a terminal leaves it in view. */
export function resultText(run: ExportedRun): Block[] {
  const { result } = run
  return [
    prose(...describeRun(run)),
    ...(result.status === 'optimal' ? solutionBlocks(result) : failureBlocks(result)),
    prose(...furtherSentences(result)),
    prose(comparisonSentence(result)),
  ]
}

function describeRun({ caseFileName, powerCase, edits, result }: ExportedRun): (string | undefined)[] {
  const { method, regionCount, tieLineCount, iterations, solveSeconds } = result
  const mismatchMw = measuredTieMismatchMw(result)
  const size = [
    counted(powerCase.bus.rows, 'bus', 'buses'),
    regionCount > 1 && `${counted(regionCount, 'region')}, ${counted(tieLineCount, 'tie line')}`,
    edits.length > 0 && counted(edits.length, 'what-if edit'),
  ]
  const effort = [
    counted(iterations, stepName(method)),
    method === 'admm' && mismatchMw !== null && `tie mismatch ${formatResidual(mismatchMw)} MW`,
    `${formatQuantity(solveSeconds, 's')} from the start`,
  ]
  return [
    `${caseFileName}: ${listed(size)}`,
    describeScenarios(result),
    iterations ? `${METHOD_NAMES[method]}: ${listed(effort)}` : undefined,
  ]
}

function describeScenarios({ scenarios, scenarioCount, penalty, reservePrice }: StudyResult): string | undefined {
  if (!scenarios) return undefined
  const total = scenarios.all.probability.length
  return listed([
    total > scenarioCount ? `${counted(total, 'scenario')} reduced to ${scenarioCount}` : counted(total, 'scenario'),
    penalty !== null && `shed load at ${formatQuantity(penalty, '$/MWh')}`,
    reservePrice !== undefined && `reserve at ${formatQuantity(reservePrice, '$/MWh')}`,
  ])
}

function solutionBlocks(result: StudyResult): Block[] {
  const { columns, figures, generators, notes } = comparisonTable(result)
  const listsUnits = result.generators.length <= MAX_GENERATORS
  const { outOfSample, frontier, bindingLimits } = result
  return [
    drawTable(comparisonRowsTable(columns, listsUnits ? [...figures, ...generators] : figures)),
    prose(
      ...notes,
      ...figures.filter(({ key }) => DEFINED_FIGURES.has(key)).map(({ label, meaning }) => `${label}: ${meaning}`),
      listsUnits ? undefined : `--out and --json list all ${counted(result.generators.length, 'generator')}.`,
    ),
    (result.regionCount > 1 || result.model === 'recourse') && drawTitled(regionTable(result)),
    drawTitled(bindingLimitTable(bindingLimits), MAX_LIMITS),
    outOfSample && drawTitled(violationTable('Limits violated in the fresh scenarios', outOfSample), MAX_LIMITS),
    frontier && drawTitled(frontierTable(frontier)),
  ]
}

const DEFINED_FIGURES = new Set(['totalCost', 'systemCost', 'losp', 'expectedCost'])

function failureBlocks({ relaxations, disagreements }: StudyResult): Block[] {
  const causes = relaxations.slice(0, MAX_CAUSES).map((relaxation) => `  ${describeRelaxation(relaxation)}`)
  if (relaxations.length > MAX_CAUSES) causes.push(`  … and ${relaxations.length - MAX_CAUSES} more`)
  return [
    causes.length > 0 && ['Limits that must give', ...causes].join('\n'),
    drawTitled(disagreementTable(disagreements), MAX_CAUSES),
  ]
}

function listed(parts: (string | false)[]): string {
  return parts.filter(Boolean).join(', ')
}
