import type { Kernel } from '../kernel/functions.ts'
import type { Limit } from '../network/limits.ts'
import type { Network } from '../network/network.ts'
import type { Circuit } from './circuit.ts'
import type { FlowState } from './flow-state.ts'
import { LimitSet, VIOLATION_MARGIN, type Side, type Violation } from './violations.ts'

/** An outage worsens a violation of the intact grid if it adds this share of the rating, or this much voltage. */
const WORSE_LOADING = 0.01
const WORSE_VOLTAGE_PU = 0.005
/** A grid can have hundreds of violations that no outage touches. Each outage repeats only the largest. */
const MAX_STANDING_LISTED = 20

export interface OutageViolation extends Violation {
  /** `new`: the intact grid is within this limit. `standing`: it is not, and the outage adds little or nothing. */
  cause: 'new' | 'worsened' | 'standing'
  /** The intact grid's excess over the same limit; negative where it has room. */
  baseExcess: number
}

/** Takes an outage's violations in their order. One limit is always the same object. */
export type Recorder = (limit: Limit, cause: OutageViolation['cause'], excess: number, baseExcess: number) => void

export interface Judgement {
  lossesMw: number
  lowestVm: number | null
  /** Against the limits after an outage; 0 if no branch has one. */
  worstLoading: number
  /** How much more the units give than before, to make up for lost generation and higher losses. */
  pickupMw: number
  /** The standing violations that are not listed. */
  unlistedCount: number
}

export interface ScreenOptions {
  /** A branch's limit after an outage is this times RATE_A. Without it: RATE_B, or RATE_A where that is zero. */
  emergency?: number
  /** The star points of three-winding transformers, by number. */
  starBuses?: number[]
}

/** By branch: its highest loading in some outages, and the index of the first outage that causes it; that is −1 where there is none. */
export interface WorstLoadings {
  loading: Float64Array
  outage: Int32Array
}

export function emergencyRatings({ branches }: Network, emergency?: number): Float64Array {
  return new Float64Array(
    branches.map((branch) => (emergency === undefined ? branch.emergencyRating : emergency * branch.rating)),
  )
}

/** Compares flows after outages with the limits, and with the intact grid. */
export class OutageJudge {
  /** Of all the outages that it has judged. */
  readonly worst: WorstLoadings
  private readonly kernel: Kernel
  private readonly limits: LimitSet
  /** The limits of voltages and branches, for the kernel. */
  private readonly bounds: Record<Side, Float64Array>
  private readonly ratings: Float64Array
  private readonly base: FlowState
  private readonly baseMva: number
  private readonly described: Record<Side, (Limit | undefined)[]>
  private readonly ranked: Int32Array
  private readonly sizes: Float64Array

  constructor({ network, arena }: Circuit, base: FlowState, { emergency, starBuses }: ScreenOptions) {
    const ratings = emergencyRatings(network, emergency)
    const { min, max, at } = (this.limits = new LimitSet(network, { reactive: 'bus', ratings, starBuses }))
    const count = at.generatorP
    this.kernel = arena.kernel
    this.base = base
    this.baseMva = network.baseMva
    this.bounds = { min: arena.copyReals(min.subarray(0, count)), max: arena.copyReals(max.subarray(0, count)) }
    this.ratings = this.bounds.max.subarray(at.apparent)
    this.described = { min: Array(count).fill(undefined), max: Array(count).fill(undefined) }
    this.ranked = arena.integers(count)
    this.sizes = arena.reals(count)
    this.worst = {
      loading: arena.copyReals(ratings.map((rating) => (rating < Infinity ? -1 : Infinity))),
      outage: arena.integers(ratings.length).fill(-1),
    }
  }

  /** Records overloads, then voltages; of each, the largest in proportion first. */
  judge(outage: number, state: FlowState, record: Recorder): Judgement {
    const { kernel, ratings, worst, baseMva } = this
    const { at } = this.limits
    const lowestVm = kernel.lowest(at.angleAcross, state.voltagePu)
    const overloads = this.list(state.values, at.apparent, at.generatorP, 0, record)
    const standing = this.list(state.values, 0, at.angleAcross, overloads, record)
    return {
      lossesMw: state.lossesPu * baseMva,
      lowestVm: lowestVm < Infinity ? lowestVm : null,
      worstLoading: kernel.keepLargestRatios(
        ratings.length,
        state.apparent,
        ratings,
        outage,
        worst.loading,
        worst.outage,
      ),
      pickupMw: (state.imbalancePu - this.base.imbalancePu) * baseMva,
      unlistedCount: Math.max(0, standing - MAX_STANDING_LISTED),
    }
  }

  /** Records the violations from index `first` up to `end`. Returns the count of standing ones, going on from `standing`. */
  private list(values: Float64Array, first: number, end: number, standing: number, record: Recorder): number {
    const { limits, ranked } = this
    const { min, max } = this.bounds
    const before = this.base.values
    const areRatings = first === limits.at.apparent
    const scale = limits.scaleAt(first)
    const count = this.kernel.rankOutside(
      first,
      end,
      values,
      min,
      max,
      VIOLATION_MARGIN,
      areRatings,
      ranked,
      this.sizes,
    )
    for (let k = 0; k < count; k++) {
      const i = ranked[k]
      const isOver = values[i] > max[i]
      const sign = isOver ? 1 : -1
      const bound = isOver ? max[i] : min[i]
      const excess = sign * (values[i] - bound)
      // A branch that the outage closes carried nothing before.
      const baseExcess = sign * ((before[i] || 0) - bound)
      const worse = areRatings ? WORSE_LOADING * bound : WORSE_VOLTAGE_PU
      const cause = baseExcess <= VIOLATION_MARGIN ? 'new' : excess - baseExcess > worse ? 'worsened' : 'standing'
      if (cause === 'standing' && ++standing > MAX_STANDING_LISTED) continue
      const described = isOver ? this.described.max : this.described.min
      record((described[i] ??= limits.limitAt(i, isOver ? 'max' : 'min')), cause, excess * scale, baseExcess * scale)
    }
    return standing
  }
}
