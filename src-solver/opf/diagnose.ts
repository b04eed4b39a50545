import { asInFile, RADIANS_PER_DEGREE, type Network, type Range } from '../network/network.ts'
import type { Limit, Relaxation } from '../network/limits.ts'
import type { Pause } from '../nlp/joined-problem.ts'
import { NO_SLOT } from '../nlp/problem.ts'
import type { ModelContext } from './context.ts'
import { flowAtExcess } from './flow-term.ts'
import { buildModel, type Problem } from './formulations.ts'
import type { ModelState } from './model.ts'
import { OpfPart } from './opf-part.ts'
import { OpfSolver } from './opf-solver.ts'

/**
 * What it costs to ease each kind of limit by one per unit. A sum of magnitudes is least with few limits eased.
 * Power missing at a bus is the last resort, so that a line, a unit or a voltage is named wherever that would do.
 */
const EASING_COST = { rating: 1, output: 10, voltage: 20, balance: 30 } as const
/** Per unit: less than this is what the barrier leaves on a limit that holds. */
const LEAST_EASING = 1e-5

interface Easing {
  variable: number
  limit: Limit
  /** The amount in the limit's unit, given the variable's value. */
  amount(value: number): number
}

function addEasings({ builder, network }: ModelContext, { network: state }: ModelState, easings: Easing[]): void {
  const { baseMva } = network
  const ease = (row: number, sign: number, cost: number, limit: Limit, amount: Easing['amount']): void => {
    if (row < 0 || !Number.isFinite(limit.limit)) return
    const variable = builder.leaf(row, -sign, 0, Infinity)
    builder.cost(variable, cost)
    easings.push({ variable, limit: { ...limit, limit: asInFile(limit.limit) }, amount })
  }
  network.buses.forEach(({ id, voltageMin, voltageMax, loadP, loadQ }, i) => {
    const { row } = builder.inequality(voltageMin, voltageMax)
    builder.linear(row, state.voltage[i], 1)
    const bus = { element: 'bus', id } as const
    ease(
      row,
      1,
      EASING_COST.voltage,
      { ...bus, kind: 'voltage-max', limit: voltageMax, unit: 'p.u.' },
      (value) => value,
    )
    ease(
      row,
      -1,
      EASING_COST.voltage,
      { ...bus, kind: 'voltage-min', limit: voltageMin, unit: 'p.u.' },
      (value) => value,
    )
    for (const sign of [1, -1]) {
      const amount = (value: number): number => sign * value * baseMva
      ease(
        state.pRow[i],
        sign,
        EASING_COST.balance,
        { ...bus, kind: 'p-balance', limit: loadP * baseMva, unit: 'MW' },
        amount,
      )
      ease(
        state.qRow[i],
        sign,
        EASING_COST.balance,
        { ...bus, kind: 'q-balance', limit: loadQ * baseMva, unit: 'Mvar' },
        amount,
      )
    }
  })
  network.branches.forEach(({ row: id, rating, angleMin, angleMax, admittance }, k) => {
    const branch = { element: 'branch', id } as const
    for (const row of state.ratings.rows.subarray(2 * k, 2 * k + 2)) {
      const limit: Limit = { ...branch, kind: 'rating', limit: rating * baseMva, unit: 'MVA' }
      ease(row, 1, EASING_COST.rating, limit, (value) => (flowAtExcess(rating, value) - rating) * baseMva)
    }
    const degrees = (radians: number): number => radians / RADIANS_PER_DEGREE
    const cost = EASING_COST.rating * Math.min(admittance, EASING_COST.voltage)
    ease(
      state.angles.rows[k],
      1,
      cost,
      { ...branch, kind: 'angle-max', limit: degrees(angleMax), unit: 'deg' },
      degrees,
    )
    ease(
      state.angles.rows[k],
      -1,
      cost,
      { ...branch, kind: 'angle-min', limit: degrees(angleMin), unit: 'deg' },
      degrees,
    )
  })
}

/** A unit or a DC line that goes beyond a limit is a further injection, which `terms` put in the balances. */
function addOutputEasings({ builder, network }: ModelContext, { network: state }: ModelState, easings: Easing[]): void {
  const { baseMva } = network
  const ease = (
    subject: Pick<Limit, 'element' | 'id'>,
    quantity: 'p' | 'q',
    range: Range,
    terms: [row: number, coefficient: number][],
    room = { min: Infinity, max: Infinity },
  ): void => {
    for (const side of ['min', 'max'] as const) {
      if (!Number.isFinite(range[side]) || room[side] <= 0) continue
      const variable = builder.variable(terms.length > 1 ? builder.node() : NO_SLOT, 0, room[side], 0)
      for (const [row, coefficient] of terms) builder.linear(row, variable, side === 'max' ? coefficient : -coefficient)
      builder.cost(variable, EASING_COST.output)
      const unit = quantity === 'p' ? 'MW' : 'Mvar'
      const limit = { ...subject, kind: `${quantity}-${side}`, limit: asInFile(range[side] * baseMva), unit } as const
      easings.push({ variable, limit, amount: (value) => value * baseMva })
    }
  }
  for (const { row: id, bus, p, q, reactiveRatio } of state.network.generators) {
    if (reactiveRatio !== undefined) continue
    // A unit cannot run below zero, and a condenser has no prime mover to run harder.
    ease({ element: 'generator', id }, 'p', p, [[state.pRow[bus], -1]], { min: p.min, max: p.max > 0 ? Infinity : 0 })
    ease({ element: 'generator', id }, 'q', q, [[state.qRow[bus], -1]])
  }
  for (const { row: id, from, to, p, loss1 } of state.network.dcLines)
    ease({ element: 'dcline', id }, 'p', p, [
      [state.pRow[from], 1],
      [state.pRow[to], loss1 - 1],
    ])
}

/** For each limit, the most that any state or branch end needs. The costliest easing comes first. */
function largestEasings(easings: Easing[], { x, nlp }: OpfPart): Relaxation[] {
  const burden = ({ variable }: Easing): number => x[variable] * nlp.linearCost[variable]
  const found = new Map<string, Relaxation>()
  for (const easing of easings
    .filter(({ variable }) => x[variable] > LEAST_EASING)
    .sort((a, b) => burden(b) - burden(a))) {
    const key = `${easing.limit.element} ${easing.limit.id} ${easing.limit.kind}`
    if (!found.has(key)) found.set(key, { ...easing.limit, amount: easing.amount(x[easing.variable]) })
  }
  return [...found.values()]
}

/**
 * Solves the problem with elastic limits and no other cost. Returns the limits that must give: none if it is
 * feasible as it stands, and undefined if this solve fails too.
 */
export async function findRelaxations(
  network: Network,
  problem: Problem,
  pause?: Pause,
): Promise<Relaxation[] | undefined> {
  const easings: Easing[] = []
  const model = buildModel(network, problem, { ties: 'shared', elastic: true }, (context, { states }) => {
    context.builder.dropCosts()
    for (const state of states) {
      addEasings(context, state, easings)
      addOutputEasings(context, state, easings)
    }
  })
  const part = new OpfPart({ ...model, segments: [] })
  const { status } = await new OpfSolver([part], { pause }).solve({ price: 1 })
  return status === 'optimal' ? largestEasings(easings, part) : undefined
}
