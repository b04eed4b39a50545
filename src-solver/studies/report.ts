import type { PowerCase } from '../network/case.ts'
import { equipmentNames, type EquipmentNames } from '../network/equipment-names.ts'
import type { SolveStatus } from '../runtime/solution.ts'
import { comparisonTable } from './common/comparison.ts'
import { commonJson, pick } from './common/json.ts'
import type { KindReport } from './common/kind.ts'
import type { ReportTable } from './common/table.ts'
import { bindingLimitTable, disagreementTable, exchangeTable, regionTable, relaxationTable } from './common/tables.ts'
import { noVerdict } from './common/verdict.ts'
import { kindOf, type StudyResult } from './kinds.ts'
import { operatorsJson, reportOperators } from './operators-report.ts'
import { outagesJson, screeningJson, withScreening } from './outages/report.ts'

export type Report = KindReport & Required<Pick<KindReport, 'sentences' | 'prices' | 'summary' | 'tables'>>

const NO_SCHEDULE: Record<Exclude<SolveStatus, 'optimal'>, string> = {
  infeasible: 'There is no schedule: the case is infeasible.',
  'not-converged': 'There is no schedule: the solver did not converge.',
  cancelled: 'There is no schedule: the run was cancelled.',
}

const reports = new WeakMap<StudyResult, Map<PowerCase | undefined, Report>>()

/**
 * All that is said of a run. Where it is not optimal, `result.message` has the cause, and no figure is given.
 * A kind writes `branch 10`, and sets a table's `elements`; the run's case, if given, adds what it calls them.
 */
export function reportOf(result: StudyResult, powerCase?: PowerCase): Report {
  const known = reports.get(result) ?? new Map<PowerCase | undefined, Report>()
  if (!known.has(powerCase)) {
    const report = powerCase && !powerCase.starBuses ? reportOf(result) : completed(result, powerCase?.starBuses)
    known.set(powerCase, powerCase ? named(report, equipmentNames(powerCase)) : report)
  }
  reports.set(result, known)
  return known.get(powerCase)!
}

function completed(result: StudyResult, starBuses?: number[]): Report {
  const report = describe(result, starBuses)
  const isCertain = result.findings.kind === 'deterministic' || result.findings.kind === 'outages'
  const verdict = report.verdict ?? (isCertain ? undefined : noVerdict(whyUnjudged(result)))
  return { sentences: [], prices: [], summary: [], tables: [], ...withScreening({ ...report, verdict }, result) }
}

function named(report: Report, names: EquipmentNames): Report {
  const { verdict, outcome, sentences, tables } = report
  const { spelledOut } = names
  return {
    ...report,
    outcome: spelledOut(outcome),
    sentences: sentences.map(spelledOut),
    verdict: verdict && {
      ...verdict,
      reasons: verdict.reasons.map(spelledOut),
      sentence: verdict.sentence && spelledOut(verdict.sentence),
    },
    tables: tables.map((table) => located(table, names)),
  }
}

/** With a second column that says where each row's equipment is. */
function located(table: ReportTable, names: EquipmentNames): ReportTable {
  const details = (table.elements ?? table.someElements)?.map((element) => (element ? names.details(element) : ''))
  if (!details?.some(Boolean)) return table
  const columns = table.columns.toSpliced(1, 0, { label: 'Where' })
  return { ...table, columns, rows: table.rows.map((row, index) => row.toSpliced(1, 0, details[index])) }
}

function whyUnjudged({ status, operators }: StudyResult): string {
  if (status !== 'optimal') return 'There is no schedule to judge.'
  const how = operators ? 'by power flows across the regions' : 'on scenarios'
  return `The schedule was not judged ${how}, so whether it holds its limits is unknown.`
}

function describe(result: StudyResult, starBuses?: number[]): KindReport {
  if (result.findings.kind === 'outages')
    return result.screening
      ? kindOf(result).report(result)
      : { outcome: 'No outage was screened.', comparison: comparisonTable([]) }
  if (result.status !== 'optimal') {
    const tables = [relaxationTable(result.relaxations), disagreementTable(result.disagreements)]
    return { outcome: NO_SCHEDULE[result.status], comparison: comparisonTable([]), tables }
  }
  if (result.operators) return reportOperators(result)
  const own = kindOf(result).report(result)
  const common = [
    own.comparison.generators,
    regionTable(result, starBuses),
    exchangeTable(result),
    bindingLimitTable(result.bindingLimits),
  ]
  const tables = [...common, ...(own.tables ?? [])]
  return { ...own, tables: tables.sort((a, b) => +!a.leads - +!b.leads) }
}

/** The public format. */
export function resultJson(result: StudyResult): object {
  if (result.findings.kind === 'outages') return outagesJson(result)
  const { screening } = result
  const verdict = result.findings.kind === 'deterministic' && !screening ? undefined : reportOf(result).verdict
  const fields = result.operators
    ? operatorsJson(result)
    : { ...commonJson(result), ...kindOf(result).json?.(result.findings) }
  return {
    verdict: verdict && pick(verdict, ['level', 'reasons']),
    ...fields,
    screening: screening?.settings.at && screeningJson(screening),
  }
}
