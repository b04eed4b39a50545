import { hash } from 'node:crypto'
import {
  counted,
  describeEdit,
  describeVerdict,
  each,
  entryTable,
  equipmentNames,
  measuredTieMismatchMw,
  METHOD_NAMES,
  reportOf,
  settingEntries,
  STATUS_NAMES,
  type Entry,
  type ReportTable,
  type StudyResult,
} from '../../src-solver/index.ts'
import type { ExportedRun } from './run.ts'
import { exportedScenarios } from './study-tables.ts'

export function summaryTable({ studyName, powerCase, result }: ExportedRun): ReportTable {
  const { verdict, outcome, sentences, summary, prices, comparison } = reportOf(result, powerCase)
  const optimises = result.findings.kind !== 'outages'
  return entryTable('Summary', [
    ['Verdict', verdict && describeVerdict(verdict)],
    ['In a sentence', verdict?.sentence],
    ['Study', studyName],
    ['Status', optimises || !result.screening ? STATUS_NAMES[result.status] : undefined],
    ['Outcome', outcome],
    ['Cause', result.message && equipmentNames(powerCase).spelledOut(result.message)],
    ...each('Finding', sentences),
    ...scheduleEntries(result),
    ...summary,
    ['Penalty', result.penalty, '$/MWh'],
    ...prices,
    ...(optimises ? solveEntries(result) : []),
    ...each('Warning', result.warnings),
    ...each('Note', [...comparison.notes, ...scenarioValueNotes(result)]),
    ...comparison.figures.map(({ label, meaning }): Entry => [`${label} means`, meaning]),
  ])
}

export function settingsTable(run: ExportedRun): ReportTable {
  const { settings, powerCase, caseFile } = run
  const { costs, companions = [] } = caseFile.options ?? {}
  return entryTable('Settings', [
    ['Case file', caseFile.name],
    ['Case file SHA-256', hash('sha256', caseFile.bytes)],
    ...each(
      'File that the case builds on',
      companions.map(({ name }) => name),
    ),
    ['Costs', typeof costs === 'object' ? costs.name : costs && 'Least losses'],
    ['Base power', powerCase.baseMva, 'MVA'],
    ...each(
      'What-if edit',
      run.edits.map((edit) => describeEdit(edit, powerCase)),
    ),
    ['Run started', run.startedAt],
    ['Tieline version', run.version],
    ...settingEntries(settings),
  ])
}

function scheduleEntries(result: StudyResult): Entry[] {
  const stochastic = result.scenarioCount > 0
  return [
    ['Generation cost', result.generationCost, '$/h'],
    ['Objective on the scenarios solved', stochastic ? result.totalCost : null, '$/h'],
    ['Expected shed on the scenarios solved', stochastic ? result.expectedShedMw : null, 'MW'],
  ]
}

function solveEntries(result: StudyResult): Entry[] {
  const distributed = result.method !== 'central'
  return [
    ['Scenarios solved', result.scenarioCount, 'count'],
    ['Kantorovich distance of the reduction', result.scenarios?.reduction.kantorovichMw, 'MW'],
    ['Method', METHOD_NAMES[result.method]],
    ['Regions', result.regionCount, 'count'],
    ['Tie lines', result.tieLineCount, 'count'],
    [result.method === 'admm' ? 'Rounds' : 'Iterations', result.iterations, 'count'],
    ['Tie mismatch (MW)', distributed ? measuredTieMismatchMw(result) : null],
    ['Bytes exchanged', distributed ? result.bytesExchanged : null, 'count'],
    ['Solve time', result.solveSeconds, 's'],
  ]
}

function scenarioValueNotes(result: StudyResult): string[] {
  const total = result.scenarios?.all.probability.length ?? 0
  const exported = exportedScenarios(result).length
  if (exported === total) return []
  const shown = counted(exported, 'kept scenario')
  return [`Scenario values holds ${shown} only: all ${counted(total, 'scenario')} would be too large a table.`]
}
