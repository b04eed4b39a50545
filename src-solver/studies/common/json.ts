import type { BranchResult, OperatingPoint } from '../../network/operating-point.ts'
import type { Solution } from '../../runtime/solution.ts'
import { measuredTieMismatchMw } from './regions.ts'
import type { Comparison, RunResult } from './result.ts'
import type { Judged } from './verdict.ts'

// These lists are the public format: a field of the engine appears in it only by being named here.
const BRANCH = ['row', 'from', 'to', 'pFromMw', 'qFromMvar', 'pToMw', 'qToMvar', 'ratingMva', 'loading'] as const
const BUS = ['id', 'region', 'vm', 'vaDeg', 'lmp', 'supplyMw', 'expectedShedMw'] as const
const PRICE_PARTS = ['lmpEnergy', 'lmpLoss', 'lmpCongestion', 'reactivePrice'] as const
export const GENERATOR = [
  'row',
  'bus',
  'pMw',
  'qMvar',
  'reserveUpMw',
  'reserveDownMw',
  'participation',
  'holdsVoltage',
] as const
const DC_LINE = ['row', 'from', 'to', 'pFromMw', 'pToMw', 'qFromMvar', 'qToMvar'] as const
export const LIMIT = ['kind', 'element', 'id', 'limit', 'unit'] as const
const COSTS = ['totalCost', 'generationCost', 'expectedShedMw'] as const
const RUN = ['status', 'message', 'method', 'model', ...COSTS, 'penalty'] as const
const EFFORT = ['iterations', 'solveSeconds', 'regionCount', 'tieLineCount', 'bytesExchanged'] as const

export function commonJson(result: RunResult): object {
  const { baseline, distributed } = result
  return {
    ...pick(result, [...RUN, 'scenarioCount', ...EFFORT]),
    tieMismatchMw: measuredTieMismatchMw(result),
    warnings: result.warnings,
    ...pointJson(result),
    bindingLimits: pickEach(result.bindingLimits, [...LIMIT, 'shadowPrice']),
    relaxations: pickEach(result.relaxations, [...LIMIT, 'amount']),
    disagreements: pickEach(result.disagreements, ['row', 'from', 'to', 'mismatchMw', 'mismatchMvar']),
    baseline: baseline && deterministicJson(baseline),
    distributed: distributed && deterministicJson(distributed),
  }
}

export function branchesJson(branches: BranchResult[]): object[] {
  return pickEach(branches, BRANCH)
}

export function pickEach<Item, Key extends keyof Item>(items: Item[], keys: readonly Key[]): Pick<Item, Key>[] {
  return items.map((item) => pick(item, keys))
}

function pointJson({ buses, generators, branches, dcLines }: OperatingPoint): object {
  return {
    buses: pickEach(buses, [...BUS, ...PRICE_PARTS]),
    generators: pickEach(generators, GENERATOR),
    branches: pickEach(branches, [...BRANCH, 'tie']),
    dcLines: pickEach(dcLines, DC_LINE),
  }
}

function deterministicJson(solution: Solution): object {
  return {
    ...pick(solution, ['status', 'message', 'method', 'totalCost', 'iterations']),
    generators: pickEach(solution.generators, GENERATOR),
  }
}

/** Both schedules' judgement, with these of a kind's own figures. */
export function judgedJson<Own extends Judged>(
  set: Comparison<Own> | undefined,
  keys: readonly (keyof Own)[],
): object | undefined {
  const json = (judged: Own): object => ({
    ...pick(judged, ['scenarioCount', ...keys, 'divergedCount', 'violationCounts']),
    violations: pickEach(judged.violations, [...LIMIT, 'probability', 'worstExcess']),
  })
  return set && { baseline: json(set.baseline), proposed: json(set.proposed) }
}

export function pick<Item, Key extends keyof Item>(item: Item, keys: readonly Key[]): Pick<Item, Key> {
  const picked = {} as Pick<Item, Key>
  for (let k = 0; k < keys.length; k++) picked[keys[k]] = item[keys[k]]
  return picked
}
