// What the hosts may use of the solver. They import nothing else of it but the workers' program, worker.ts.
export { matpowerFile } from './formats/as-matpower.ts'
export type { CaseOptions } from './formats/case-reader.ts'
export { LEAST_LOSSES_WARNING } from './formats/costs/apply-costs.ts'
export { costFileOf, costTemplate } from './formats/costs/cost-table.ts'
export { decodeText } from './formats/decode-text.ts'
export { LIMITS } from './formats/limits.ts'
export { namesOfCompanion } from './formats/matpower.ts'
export { openCase } from './formats/open-case.ts'
export { readOutageList } from './formats/outages/read-outages.ts'
export { readCase } from './formats/read-case.ts'
export { readAnyTable, readRegionTable, readScenarioTable } from './formats/read-table.ts'
export { solvedCase } from './formats/solved-case.ts'
export {
  isSubject,
  type ColumnMeaning,
  type ColumnPreview,
  type ColumnRole,
  type Subject,
} from './formats/tables/column-meanings.ts'
export { ColumnError } from './formats/tables/scenario-table.ts'
export { Subjects } from './formats/tables/subjects.ts'
export { withoutEdit } from './network/add-equipment.ts'
export {
  BRANCH,
  BUS,
  BUS_TYPE,
  busCountOf,
  busRowsById,
  cell,
  COST,
  COST_MODEL,
  DCLINE,
  GEN,
  rowOf,
  type PowerCase,
  type Table,
} from './network/case.ts'
export { islandsOf } from './network/check-islands.ts'
export { describeCost, describeEdit } from './network/describe-edit.ts'
export { editSchema, type CaseEdit } from './network/edit-types.ts'
export { applyEdits } from './network/edits.ts'
export {
  elementName,
  equipmentNames,
  splitAtMentions,
  type ElementRef,
  type EquipmentNames,
} from './network/equipment-names.ts'
export { listOfBuses } from './network/grid.ts'
export { describeRelaxation, generatorName, LIMIT_NAMES } from './network/limit-names.ts'
export type { BindingLimit, LikelyViolation, Limit, LimitKind, Relaxation } from './network/limits.ts'
export type {
  BranchResult,
  BusResult,
  DcLineResult,
  GeneratorResult,
  OperatingPoint,
} from './network/operating-point.ts'
export type { Outage } from './network/outage.ts'
export {
  describeProblem,
  IMPORT_TREATMENTS,
  InputError,
  type ImportNote,
  type InputProblem,
} from './network/problems.ts'
export {
  counted,
  decimalsOf,
  formatInterval,
  formatNumber,
  formatPercent,
  formatQuantity,
  formatResidual,
  formatValue,
  NO_VALUE,
  sumOf,
  unitSymbol,
  withUnit,
  type Unit,
} from './network/quantities.ts'
export type { RegionChoice } from './network/region-choice.ts'
export { MAX_REGIONS } from './network/region-limit.ts'
export { asSentence } from './network/wording.ts'
export { MAX_SCENARIOS, scenarioWidth } from './network/scenario-set.ts'
export { holdsUnder, joinWarnings } from './network/validate.ts'
export type { FlowRules } from './powerflow/points.ts'
export { runPowerFlow } from './powerflow/run-power-flow.ts'
export type { Violation } from './powerflow/violations.ts'
export { runWhatIf, SCHEDULE_RULES, type WhatIf, type WhatIfFlow } from './powerflow/what-if.ts'
export { worstScenarios, type RankedScenario } from './powerflow/worst-scenarios.ts'
export type { Convergence, RegionLayout, Round } from './regions/convergence.ts'
export type { Port, WorkerHandle } from './regions/messages.ts'
export { assignRegions } from './regions/partition/assign-regions.ts'
export { WorkerLost } from './regions/worker-link.ts'
export { Cancelled } from './runtime/crew.ts'
export type { RunHost, WorkerRole } from './runtime/host.ts'
export type { JointHost, Presence } from './runtime/operators/backend.ts'
export { parse, ProtocolFault } from './runtime/operators/conversation.ts'
export { checkChoices, Operator, type OperatorChoices } from './runtime/operators/operator.ts'
export { OWN_UNAVAILABLE, type OwnResult, type OwnSolution } from './runtime/operators/own-result.ts'
export type { CoordinatorPart, RegionPart } from './runtime/operators/part.ts'
export { readCoordinatorPart, readRegionPart } from './runtime/operators/read-part.ts'
export { tiesOf, tiesOfRegion } from './runtime/operators/ties.ts'
export { writeParts } from './runtime/operators/write-parts.ts'
export type { Progress, RegionStatus, Stage } from './runtime/progress.ts'
export { METHOD_NAMES, STATUS_NAMES, stepName, type Method, type SolveStatus } from './runtime/solution.ts'
export { applyForecasts } from './scenarios/prepare.ts'
export type { Reduction, StudyScenarios } from './scenarios/reduction.ts'
export { detectedKind, renewableUnits, type Renewable } from './scenarios/renewables.ts'
export { scenarioCountOf, type RenewableUnit } from './scenarios/settings.ts'
export { BY_REGIONS } from './studies/common/comparison.ts'
export { branchesJson, GENERATOR, LIMIT, pickEach } from './studies/common/json.ts'
export type { Frontier, FrontierMark } from './studies/common/kind.ts'
export { namedJson } from './studies/common/named-json.ts'
export { OUTAGE_SETS, outageSchema, type OutageChoice } from './studies/common/outage-choice.ts'
export { measuredTieMismatchMw, regionTotals } from './studies/common/regions.ts'
export type { Screening, ScreeningSettings } from './studies/common/screening.ts'
export {
  each,
  entryTable,
  heading,
  resolveCell,
  tableOf,
  type Cell,
  type Column,
  type ColumnOf,
  type Entry,
  type ReportTable,
} from './studies/common/table.ts'
export { bindingLimitTable, comparisonRowsTable } from './studies/common/tables.ts'
export { describeVerdict, divergesOften, VERDICT_NAMES, type Verdict } from './studies/common/verdict.ts'
export {
  kindOf,
  KINDS,
  MODELS,
  RISK_RANGE,
  settingsSchema,
  startingSettings,
  type SettingsInput,
  type StudyResult,
  type StudySettings,
} from './studies/kinds.ts'
export { ownSummaryTable, ownTotalsTable, ownViolationTable } from './studies/operators-report.ts'
export { rankingOf, type RankedOutage } from './studies/outages/ranking.ts'
export { describeScreening, screeningSentences, valueAt } from './studies/outages/sentences.ts'
export {
  CAUSE_NAMES,
  CONSEQUENCE_NAMES,
  SCREENING_TABLES,
  screeningSummary,
  violationTable,
} from './studies/outages/tables.ts'
export { reportOf, resultJson } from './studies/report.ts'
export { resultSchema } from './studies/result-schema.ts'
export { applyRules, hasEffect } from './studies/rules.ts'
export {
  checkStudy,
  isSingleSolve,
  jointSettingsSchema,
  runJointStudy,
  runStudy,
  screenRun,
  type JointSettings,
} from './studies/run-study.ts'
export { canBeSecure, OUTAGE_VOLTAGE_RANGE, SECURE_NEEDS } from './studies/secure/spec.ts'
export { settingEntries } from './studies/setting-entries.ts'
