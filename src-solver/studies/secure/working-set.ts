import type { SecurityOutcome } from '../../opf/security.ts'
import { sumOf } from '../../network/quantities.ts'
import { VIOLATION_MARGIN } from '../../powerflow/violations.ts'
import { elementKeyOf, keyOf, roomOf, weightOf, type HeldLimit, type OutageLimit, type Strain } from './strain.ts'

/** Half the margin by which a limit counts as broken, so that no schedule ends on the edge of that. */
export const BROKEN_PU = VIOLATION_MARGIN / 2
/** A limit with less room than this is put in the problem. */
const HELD_ROOM = 0.1
/** Of the outages that strain one element, so many of the worst. Holding those holds the rest. */
const MOST_FOR_AN_ELEMENT = 20
/** As shares of the typical price: shadow prices under the first are the barrier's, and no excess weighs less than the second. */
const LEAST = { multiplier: 1e-3, weight: 0.1 } as const

/** In $/h for each per unit. */
export interface SecurityPrices {
  typical: number
  overload: number
}

function firstForEachElement<Limit extends OutageLimit>(limits: Limit[]): Limit[] {
  const counts = new Map<string, number>()
  return limits.filter((limit) => {
    const count = counts.get(elementKeyOf(limit)) ?? 0
    counts.set(elementKeyOf(limit), count + 1)
    return count < MOST_FOR_AN_ELEMENT
  })
}

const worstFirst = (strains: Strain[]): Strain[] => strains.toSorted((a, b) => b.excess - a.excess)
/** The broken limits that a problem would hold. */
export const brokenOf = (strains: Strain[]): Strain[] =>
  firstForEachElement(worstFirst(strains.filter(({ excess }) => excess > BROKEN_PU)))

/** Which limits go into the problem, and what is known of their prices. */
export class WorkingSet {
  private readonly prices: SecurityPrices
  /** Every limit that has been in a problem. */
  private readonly known: Map<string, OutageLimit>
  /** Those that any schedule so far has broken or pressed on. Forgetting one would let the rounds go in a circle. */
  private readonly remembered: Map<string, OutageLimit>
  private multipliers = new Map<string, number[]>()
  private readonly weights = new Map<string, number>()

  constructor(prices: SecurityPrices, earlier?: WorkingSet) {
    this.prices = prices
    this.known = new Map(earlier?.known)
    this.remembered = new Map(earlier?.remembered)
  }

  remember(limits: OutageLimit[]): void {
    for (const limit of limits) this.remembered.set(keyOf(limit), limit)
  }

  /** For each element, the nearest to breaking and then the remembered; and all that the last solve held at a price. */
  choose(strains: Strain[]): HeldLimit[] {
    const near = worstFirst(strains.filter((strain) => roomOf(strain) < HELD_ROOM))
    const candidates = new Map(
      [...near, ...[...this.remembered.values()].reverse()].map((limit) => [keyOf(limit), limit]),
    )
    const held = [...candidates].map(([key, limit]) => ({ ...limit, multipliers: this.multipliers.get(key) ?? [] }))
    const first = new Set(firstForEachElement(held))
    const pressed = (limit: HeldLimit): boolean =>
      sumOf(limit.multipliers) > 0 && sumOf(limit.multipliers) < 0.99 * this.prices.overload * weightOf(limit)
    const chosen = held.filter((limit) => first.has(limit) || pressed(limit))
    for (const limit of chosen) this.known.set(keyOf(limit), limit)
    return chosen
  }

  /** The largest shadow price, for each per unit of flow; before any solve, the price of an overload. */
  dearest(held: HeldLimit[]): number {
    if (held.length && !this.multipliers.size) return this.prices.overload
    return held.reduce((most, limit) => Math.max(most, sumOf(limit.multipliers) / weightOf(limit)), 0)
  }

  /** The limits that have a shadow price in a solve. */
  binding(outcome?: SecurityOutcome): HeldLimit[] {
    const cleared = (value: number): number => (value > LEAST.multiplier * this.prices.typical ? value : 0)
    return (outcome?.limits ?? [])
      .map(({ key, multipliers }) => ({ ...this.known.get(key)!, multipliers: multipliers.map(cleared) }))
      .filter(({ multipliers }) => sumOf(multipliers) > 0)
  }

  /** The next problem starts from this solve's shadow prices. */
  accept(outcome: SecurityOutcome): void {
    const binding = this.binding(outcome)
    this.multipliers = new Map(binding.map((limit) => [keyOf(limit), limit.multipliers]))
    this.remember(binding)
  }

  /**
   * Takes a solve's shadow prices as the weights of the excesses, by Powell's rule: twice the price makes the optimum a
   * minimum of cost + Σ weight · excess, and much more would let small errors outweigh all else.
   */
  weigh({ limits }: SecurityOutcome): void {
    const needed = new Map<string, number>()
    for (const { key, multipliers } of limits) {
      const element = elementKeyOf(this.known.get(key)!)
      needed.set(element, Math.max(needed.get(element) ?? 0, 2 * sumOf(multipliers)))
    }
    for (const [element, weight] of needed)
      this.weights.set(element, Math.max(weight, (weight + (this.weights.get(element) ?? 0)) / 2))
  }

  weightOf(limit: OutageLimit): number {
    const { typical, overload } = this.prices
    const weight = this.weights.get(elementKeyOf(limit)) ?? 0
    return Math.min(overload * weightOf(limit), Math.max(weight, LEAST.weight * typical * weightOf(limit)))
  }
}
