import type { Limit } from '../../network/limits.ts'
import type { OutageViolation } from '../../powerflow/outage-judge.ts'
import type { OutageResult } from '../../powerflow/screen-outages.ts'
import type { Screening } from '../common/screening.ts'
import { MW_PER_UNIT } from '../common/verdict.ts'

/** From the gravest down. */
export const CONSEQUENCES = ['collapse', 'violation', 'load-lost', 'split', 'none'] as const
export type Consequence = (typeof CONSEQUENCES)[number]

export interface RankedOutage extends OutageResult {
  /** Its place in the list. */
  index: number
  consequence: Consequence
  /** The violations that it causes or worsens, the largest addition first. */
  caused: OutageViolation[]
  /** What it adds to overloads and voltage violations, and the load that it leaves unserved, in MW or their like. */
  severity: number
}

/** A limit that outages break or worsen. */
export interface StrainedLimit extends Limit {
  outageCount: number
  baseExcess: number
  worstExcess: number
  worstOutage: RankedOutage
}

export interface Ranking {
  /** The gravest first. */
  outages: RankedOutage[]
  counts: Record<Consequence, number>
  /** Of each, the furthest past its limit first. */
  overloads: StrainedLimit[]
  voltages: StrainedLimit[]
}

const addedMw = ({ excess, baseExcess, unit }: OutageViolation): number =>
  (excess - Math.max(0, baseExcess)) * MW_PER_UNIT[unit]

function rank(outage: OutageResult, index: number): RankedOutage {
  const { lossesMw, cutOff, violations } = outage
  const caused = violations.filter(({ cause }) => cause !== 'standing').sort((a, b) => addedMw(b) - addedMw(a))
  const unservedMw = Math.max(0, cutOff?.unservedMw ?? 0)
  const holds = [lossesMw === null, caused.length, unservedMw, cutOff, true]
  const severity = caused.reduce((sum, violation) => sum + addedMw(violation), unservedMw)
  return { ...outage, index, consequence: CONSEQUENCES[holds.findIndex(Boolean)], caused, severity }
}

function strainedLimits(outages: RankedOutage[]): StrainedLimit[] {
  const limits = new Map<string, StrainedLimit>()
  for (const outage of outages) {
    for (const { excess, cause: _, ...limit } of outage.caused) {
      const key = `${limit.kind} ${limit.id}`
      if (!limits.has(key)) limits.set(key, { ...limit, outageCount: 0, worstExcess: excess, worstOutage: outage })
      const strained = limits.get(key)!
      strained.outageCount++
      if (excess > strained.worstExcess) Object.assign(strained, { worstExcess: excess, worstOutage: outage })
    }
  }
  return [...limits.values()].sort((a, b) => b.worstExcess / b.limit - a.worstExcess / a.limit)
}

const rankings = new WeakMap<Screening, Ranking>()

export function rankingOf(screening: Screening): Ranking {
  if (rankings.has(screening)) return rankings.get(screening)!
  const gravity = ({ consequence }: RankedOutage): number => CONSEQUENCES.indexOf(consequence)
  const outages = screening.outages
    .map(rank)
    .sort((a, b) => gravity(a) - gravity(b) || b.severity - a.severity || (b.worstLoading ?? 0) - (a.worstLoading ?? 0))
  const counts = CONSEQUENCES.map((name) => [name, outages.filter(({ consequence }) => consequence === name).length])
  const limits = strainedLimits(outages)
  const ranking = {
    outages,
    counts: Object.fromEntries(counts),
    overloads: limits.filter(({ kind }) => kind === 'rating'),
    voltages: limits.filter(({ kind }) => kind !== 'rating'),
  }
  rankings.set(screening, ranking)
  return ranking
}
