import { LIMIT, pick, pickEach } from '../common/json.ts'
import type { KindReport } from '../common/kind.ts'
import type { RunResult } from '../common/result.ts'
import type { Screening } from '../common/screening.ts'
import { describeScreening, screeningSentences } from './sentences.ts'
import { screeningSummary, screeningTables } from './tables.ts'
import { verdictWithOutages } from './verdict.ts'

const FIGURES = ['lossesMw', 'lowestVm', 'worstLoading'] as const

/** A kind's report, with what its outages add to it. */
export function withScreening(report: KindReport, result: RunResult): KindReport {
  const { screening } = result
  if (!screening) return report
  const { sentences = [], summary = [], tables = [] } = report
  const { at } = screening.settings
  const verdict = at === 'schedule' ? verdictWithOutages(result, screening, report.verdict) : report.verdict
  const lead = at === 'file' ? [] : [describeScreening(screening)]
  return {
    ...report,
    verdict,
    sentences: [...sentences, ...(at ? [...lead, ...screeningSentences(screening, verdict)] : [])],
    summary: [...summary, ...screeningSummary(screening)],
    tables: [...tables, ...screeningTables(screening).map((table) => (at ? table : { ...table, terminalRows: 0 }))],
  }
}

export function screeningJson({ base, outages, skipped, worstLoadings }: Screening): object {
  return {
    base: { ...pick(base, FIGURES), violations: pickEach(base.violations, [...LIMIT, 'excess']) },
    outages: outages.map((outage) => ({
      ...pick(outage, ['label', 'element', 'row', 'status', ...FIGURES, 'pickupMw', 'cutOff']),
      violations: pickEach(outage.violations, [...LIMIT, 'excess', 'baseExcess', 'cause']),
      unlistedCount: outage.unlistedCount,
    })),
    skipped: pickEach(skipped, ['label', 'reason']),
    worstLoadings: pickEach(worstLoadings, ['row', 'loading', 'outage']),
  }
}

/** Of a run at the case's own dispatch. */
export function outagesJson({ status, message, solveSeconds, warnings, screening }: RunResult): object {
  const fields = screening ? screeningJson(screening) : { outages: [] }
  return { status: status === 'optimal' ? 'solved' : status, message, solveSeconds, warnings, ...fields }
}
