import {
  busCountOf,
  comparisonRowsTable,
  counted,
  describeVerdict,
  formatQuantity,
  formatResidual,
  formatValue,
  measuredTieMismatchMw,
  METHOD_NAMES,
  reportOf,
  stepName,
  type StudyResult,
} from '../../../src-solver/index.ts'
import type { ExportedRun } from '../../export/run.ts'
import { prose } from '../terminal.ts'
import { drawTable, drawTitled } from './draw-table.ts'

type Block = string | false | undefined

/** The report of a run, in blocks. The verdict comes first, and again last, where a terminal leaves it in view. */
export function resultText(run: ExportedRun): Block[] {
  const { result } = run
  const { verdict, outcome, sentences, tables } = reportOf(result, run.powerCase)
  const ruling = result.status === 'optimal' && verdict && `Verdict: ${describeVerdict(verdict)}`
  return [
    ruling && prose(ruling, verdict.sentence),
    prose(...describeRun(run)),
    ...comparisonBlocks(result),
    ...tables.map((table) => Boolean(table.terminalRows) && drawTitled(table, table.terminalRows)),
    prose(...sentences),
    prose(outcome, verdict?.level ? `Verdict: ${verdict.level}.` : undefined),
  ]
}

function describeRun({ caseFile, powerCase, edits, result }: ExportedRun): (string | undefined)[] {
  const { method, regionCount, tieLineCount, iterations, solveSeconds } = result
  const mismatchMw = measuredTieMismatchMw(result)
  const size = [
    !result.operators && counted(busCountOf(powerCase), 'bus', 'buses'),
    regionCount > 1 && `${counted(regionCount, 'region')}, ${counted(tieLineCount, 'tie line')}`,
    edits.length > 0 && counted(edits.length, 'what-if edit'),
  ]
  const effort = [
    counted(iterations, stepName(method)),
    method === 'admm' && mismatchMw !== null && `tie mismatch ${formatResidual(mismatchMw)} MW`,
    `${formatQuantity(solveSeconds, 's')} from the start`,
  ]
  return [
    `${result.operators?.study ?? caseFile.name}: ${listed(size)}`,
    describeScenarios(result),
    iterations ? `${METHOD_NAMES[method]}: ${listed(effort)}` : undefined,
  ]
}

function describeScenarios(result: StudyResult): string | undefined {
  const { scenarios, scenarioCount, penalty } = result
  if (!scenarios) return undefined
  const total = scenarios.all.probability.length
  return listed([
    total > scenarioCount
      ? `${counted(total, 'scenario')} reduced to ${scenarioCount}`
      : counted(scenarioCount, 'scenario'),
    penalty !== null && `shed load at ${formatQuantity(penalty, '$/MWh')}`,
    ...reportOf(result).prices.map(
      ([label, value, unit = '$/h']) =>
        `${label.replace(/^./, (letter) => letter.toLowerCase())} ${formatValue(Number(value), unit)}`,
    ),
  ])
}

function comparisonBlocks(result: StudyResult): Block[] {
  const { columns, figures, generators, notes } = reportOf(result).comparison
  if (!columns.length) return []
  return [
    drawTable(comparisonRowsTable(columns, figures)),
    prose(
      ...notes,
      ...figures.filter(({ key }) => DEFINED_FIGURES.has(key)).map(({ label, meaning }) => `${label}: ${meaning}`),
      generators.terminalRows
        ? undefined
        : `--out and --json list all ${counted(result.generators.length, 'generator')}.`,
    ),
  ]
}

const DEFINED_FIGURES = new Set(['totalCost', 'systemCost', 'losp', 'expectedCost'])

function listed(parts: (string | false)[]): string {
  return parts.filter(Boolean).join(', ')
}
