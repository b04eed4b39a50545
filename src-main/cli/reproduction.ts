import { resultJson, type StudyResult } from '../../src-solver/index.ts'
import { VERSION } from '../service/installation.ts'
import type { StoredRun } from '../store/records.ts'

/** Relative, or absolute for numbers under 1. */
const TOLERANCE = 1e-6
/** Another version's solver takes another way, so only its cost must agree: ADMM's within this share. */
const ADMM_COST = 1e-4

/** These describe the solve and not its answer. */
const UNCOMPARED = new Set(['solveSeconds', 'bytesExchanged', 'iterations', 'warnings', 'message'])

export interface Reproduction {
  /** Null where either run was cut short. */
  reproduced: boolean | null
  verdict: string
}

export function compareRuns({ summary, result, version }: StoredRun, again: StudyResult): Reproduction {
  const name = `run ${summary.id}`
  if (!result || result.status === 'cancelled' || again.status === 'cancelled') {
    return { reproduced: null, verdict: `Not compared with ${name}: one of the two did not finish.` }
  }
  const difference = firstDifference(resultJson(result), resultJson(again), '')
  if (!difference) return { reproduced: true, verdict: `The numbers are the same as those of ${name}.` }
  const costGap = Math.abs((again.totalCost ?? NaN) / (result.totalCost ?? NaN) - 1)
  const madeBy = `${name}, made by Tieline ${version}`
  if (version !== VERSION && costGap <= (result.method === 'admm' ? ADMM_COST : TOLERANCE)) {
    const verdict = `The optimum is that of ${madeBy}, within the method’s tolerance. It stopped elsewhere: ${difference}.`
    return { reproduced: true, verdict }
  }
  const isScreening = result.findings.kind === 'outages' && result.screening
  if (version !== VERSION && isScreening && !firstDifference(outageFigures(result), outageFigures(again), '')) {
    const verdict = `The outages’ figures are those of ${madeBy}. Equal values may be listed in another order: ${difference}.`
    return { reproduced: true, verdict }
  }
  return { reproduced: false, verdict: `The numbers differ from ${madeBy}: ${difference}.` }
}

/** Without the lists in order of size, where rounding decides among equals. */
function outageFigures({ screening }: StudyResult): unknown {
  return screening?.outages.map(({ violations, ...figures }) => ({ ...figures, violationCount: violations.length }))
}

function firstDifference(before: unknown, after: unknown, path: string): string | undefined {
  if (isContainer(before) && isContainer(after)) {
    // A later Tieline may give more fields than the stored run has, but not more rows.
    const known = Object.keys(before).filter((key) => before[key] !== undefined)
    for (const key of Array.isArray(before) ? new Set([...known, ...Object.keys(after)]) : known) {
      const place = Array.isArray(before) ? `${path}[${key}]` : path ? `${path}.${key}` : key
      const difference = !UNCOMPARED.has(key) && firstDifference(before[key], after[key], place)
      if (difference) return difference
    }
    return undefined
  }
  const close =
    typeof before === 'number' &&
    typeof after === 'number' &&
    Math.abs(before - after) <= TOLERANCE * Math.max(1, Math.abs(before))
  return close || Object.is(before ?? null, after ?? null)
    ? undefined
    : `${path} was ${shown(before)} and is ${shown(after)}`
}

function isContainer(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null
}

function shown(value: unknown): string {
  return isContainer(value) ? 'present' : String(value ?? 'absent')
}
