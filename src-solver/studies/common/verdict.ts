import type { z } from 'zod'
import { limitName } from '../../network/limit-names.ts'
import type { LikelyViolation, Limit } from '../../network/limits.ts'
import { counted, formatNumber, formatPercent, formatQuantity } from '../../network/quantities.ts'
import { countViolations, unitsMostlyOutside } from '../../network/violation-counts.ts'
import type { judged } from './schemas.ts'

export type VerdictLevel = 'ready' | 'caution' | 'unusable'

export const VERDICT_NAMES: Record<VerdictLevel, string> = { ready: 'Ready', caution: 'Caution', unusable: 'Unusable' }

export type Judged = z.output<typeof judged>

/** What to do next, in words that follow "next,". `settings` are those of a run that does it. */
export interface NextStep {
  text: string
  run?: { label: string; settings: object }
}

export interface Verdict {
  /** Null where nothing was judged. */
  level: VerdictLevel | null
  /** A sentence each. */
  reasons: string[]
  /** What it costs over the baseline, its worst violation, and the next step. */
  sentence?: string
  next?: NextStep
}

export interface Evidence {
  judged?: Judged
  /** How often a limit may be broken. */
  risk?: number
  /** Further reasons why it is unusable, and why it is not ready. */
  faults?: string[]
  cautions?: string[]
  /** Why it is ready, where it is, besides its limits. */
  merits?: string[]
  /** $/h. */
  cost: number
  baselineCost?: number | null
  /** The worst violation in words, for one that is not among `judged`. */
  worst?: string
  /** The next step for a schedule that is not ready, and for one that is. */
  remedy: NextStep
  onward?: NextStep
}

export const USUAL_RISK = 0.05
const Z_95 = 1.959963984540054
const MOST_DIVERGED = 0.01
/** A schedule holds hundreds of limits at just the risk. Chance takes one in 700 of them three standard errors past it. */
const STANDARD_ERRORS = 3
/** With fewer violations than this to be expected at the risk, seeing none says little. */
const LEAST_EXPECTED = 5
/** So that violations of different kinds can be ranked, 0.01 p.u. and one degree each count as 10 MW. */
export const MW_PER_UNIT: Record<Limit['unit'], number> = { MW: 1, Mvar: 1, MVA: 1, 'p.u.': 1000, deg: 10 }

/** The model that keeps limits under uncertainty, to which the other models' verdicts point. */
export const RISK_MODEL = { name: 'the chance-constrained model', settings: { model: 'chance' } } as const

export const HOLD_TO_RISK: NextStep = {
  text: `run ${RISK_MODEL.name}, which holds each limit to a chosen risk`,
  run: { label: `Run ${RISK_MODEL.name}`, settings: RISK_MODEL.settings },
}

/** Wilson's 95% score interval, which stays honest at a share of zero. */
export function shareInterval(share: number, count: number): [number, number] {
  const pull = Z_95 ** 2 / count
  const half = Math.sqrt(pull * share * (1 - share) + pull ** 2 / 4)
  const edge = (side: number): number => (share + pull / 2 + side * half) / (1 + pull)
  return [share === 0 ? 0 : edge(-1), share === 1 ? 1 : edge(1)]
}

/** The largest share of `count` scenarios that is within sampling error of the risk. */
export function allowedShare(risk: number, count: number): number {
  return risk + STANDARD_ERRORS * Math.sqrt((risk * (1 - risk)) / count)
}

/** With so many diverged, the power flows that converged are no fair sample. */
export function divergesOften({ divergedCount, scenarioCount }: Omit<Judged, 'violations'>): boolean {
  return divergedCount > MOST_DIVERGED * scenarioCount
}

export function noVerdict(reason: string): Verdict {
  return { level: null, reasons: [reason] }
}

function weigh(judged: Judged, risk: number): Record<'faults' | 'cautions' | 'merits', string[]> & { worst?: string } {
  const { scenarioCount, divergedCount, violations } = judged
  const [faults, cautions, merits]: string[][] = [[], [], []]
  const scenarios = counted(scenarioCount, 'scenario')
  const diverged = `Its power flow diverges in ${formatNumber(divergedCount, 0)} of ${scenarios}.`
  if (divergedCount) (divergesOften(judged) ? faults : merits).push(diverged)
  const counts = judged.violationCounts ?? countViolations(violations, allowedShare(risk, scenarioCount))
  if (counts.unitsOutside) {
    const [row] = unitsMostlyOutside(violations)
    const one = `${row ? `Generator ${row}` : 'A generator'} is outside its`
    faults.push(
      `${counts.unitsOutside > 1 ? `${counts.unitsOutside} generators are outside their` : one} P limits in most scenarios.`,
    )
  }
  const frequent = violations.filter(({ probability }) => probability > allowedShare(risk, scenarioCount))
  const tooOften = `broken in more than ${formatPercent(risk)} of ${scenarios}`
  if (counts.frequent) cautions.push(`${counted(counts.frequent, 'limit is', 'limits are')} ${tooOften}.`)
  else if (scenarioCount * risk >= LEAST_EXPECTED) merits.unshift(`No limit is ${tooOften}, within sampling error.`)
  else
    cautions.push(
      `A risk of ${formatPercent(risk)} cannot be confirmed on ${scenarios}: use ${formatNumber(Math.ceil(LEAST_EXPECTED / risk), 0)} or more.`,
    )

  const size = ({ worstExcess, unit }: LikelyViolation): number => worstExcess * MW_PER_UNIT[unit]
  const [largest] = (frequent.length ? frequent : violations).toSorted((a, b) => size(b) - size(a))
  const worst =
    largest &&
    `the ${limitName(largest).replace(/^./, (letter) => letter.toLowerCase())}, by up to ` +
      `${formatQuantity(largest.worstExcess, largest.unit)} and in ${formatPercent(largest.probability)} of scenarios`
  return { faults, cautions, merits, worst: worst ?? (counts.broken ? 'known to its operator alone' : undefined) }
}

function costClause(cost: number, baselineCost?: number | null): string {
  if (typeof baselineCost !== 'number') return `It costs ${formatQuantity(cost, '$/h')}`
  const difference = Math.abs(cost - baselineCost)
  if (difference < Math.max(0.005, 1e-6 * Math.abs(baselineCost))) return 'It costs the same as the baseline'
  const percent = (100 * difference) / baselineCost
  const share = baselineCost > 0 && percent >= 0.005 ? ` (${formatNumber(percent, percent < 1 ? 2 : 1)}%)` : ''
  return `It costs ${formatQuantity(difference, '$/h')}${share} ${cost > baselineCost ? 'more' : 'less'} than the baseline`
}

/** Whether a schedule can be operated. */
export function verdictOn(evidence: Evidence): Verdict {
  const { judged, risk = USUAL_RISK } = evidence
  const found = judged && weigh(judged, risk)
  const [faults, cautions, merits] = (['faults', 'cautions', 'merits'] as const).map((key) => [
    ...(found?.[key] ?? []),
    ...(evidence[key] ?? []),
  ])
  const level = faults.length ? 'unusable' : cautions.length ? 'caution' : 'ready'
  const next = level === 'ready' ? (evidence.onward ?? { text: 'check it against outages' }) : evidence.remedy
  const worst = evidence.worst ?? found?.worst
  const limits = worst
    ? `its worst violation is ${worst}`
    : judged?.divergedCount
      ? 'its violations are unknown where its power flow diverges'
      : 'it broke no limit'
  return {
    level,
    reasons: level === 'ready' ? merits : [...faults, ...cautions],
    sentence: `${costClause(evidence.cost, evidence.baselineCost)}; ${limits}; next, ${next.text}.`,
    next,
  }
}

/** `Caution. 3 limits are broken in more than 5.0% of 1,000 scenarios.` */
export function describeVerdict({ level, reasons }: Verdict): string {
  return [level ? `${VERDICT_NAMES[level]}.` : 'None.', ...reasons].join(' ')
}
