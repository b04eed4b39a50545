import { costAt, countUpTo, slopeUpTo, type PiecewiseCurve } from '../network/cost-curve.ts'
import type { Range } from '../network/network.ts'
import type { NlpBuilder } from '../nlp/builder.ts'
import type { Nlp } from '../nlp/problem.ts'

/** A curve with no more corners than this is modelled whole. */
const WHOLE_CURVE_KNOTS = 24

export interface SegmentOptions {
  /** The quantity enters this row with coefficient `sign`. */
  row: number
  sign: 1 | -1
  range: Range
  weight: number
  /** The price, in the curve's own units, near which to start. */
  expectedSlope?: number
}

/** The corners at distances 0, 1, 2, 4, 12, 36, … from each centre, and both ends. */
function cornersAround(centres: number[], count: number): number[] {
  const chosen = new Set([0, count - 1])
  for (const centre of centres) {
    for (let distance = 0; distance < count; distance = distance < 4 ? 2 * distance || 1 : 3 * distance) {
      if (centre - distance >= 0) chosen.add(centre - distance)
      if (centre + distance < count) chosen.add(centre + distance)
    }
  }
  return [...chosen].sort((a, b) => a - b)
}

/** The corner at which the curve's slope passes `slope`. */
function cornerAtSlope(curve: PiecewiseCurve, slope: number): number {
  let low = 0
  for (let high = curve.knots.length - 1; low < high;) {
    const middle = (low + high) >> 1
    if (slopeUpTo(curve, middle + 1) < slope) low = middle + 1
    else high = middle
  }
  return low
}

/**
 * A quantity with a convex piecewise-linear cost, as its first corner plus one leaf for each piece.
 *
 * A long curve (expected shed has a corner for each scenario) is modelled by chords: exact near the solution and ever
 * coarser away from it, so the problem grows with the logarithm of its length. Chords lie above the curve, and `gap`
 * bounds what they cost; `refine` moves the exact stretch until that is nothing.
 */
export class Segments {
  readonly curve: PiecewiseCurve
  private readonly options: SegmentOptions
  /** Leaves from `first` on: the piece before the first corner, the one after the last, then `room` for chords. */
  private readonly first: number
  private readonly room: number
  private corners: number[]

  constructor(builder: NlpBuilder, curve: PiecewiseCurve, options: SegmentOptions) {
    const { knots, values } = curve
    const { row, sign, range, weight } = options
    const count = knots.length
    this.curve = curve
    this.options = options
    const whole = count <= WHOLE_CURVE_KNOTS
    this.corners = whole ? [...knots.keys()] : cornersAround([cornerAtSlope(curve, options.expectedSlope ?? 0)], count)
    this.room = whole ? count - 1 : Math.min(count - 1, 2 * cornersAround([count], 2 * count).length)

    builder.constant(row, sign * knots[0])
    builder.constantCost += weight * values[0]
    this.first = builder.leaf(row, sign, range.min - knots[0], 0)
    builder.cost(this.first, weight * curve.slopeBefore)
    builder.cost(builder.leaf(row, sign, 0, range.max - knots[count - 1]), weight * curve.slopeAfter)
    for (let k = 0; k < this.room; k++) {
      const { width, slope } = this.chord(k)
      builder.cost(builder.leaf(row, sign, 0, width, width / 2), weight * slope)
    }
  }

  quantity(x: Float64Array): number {
    let sum = this.curve.knots[0]
    for (let k = 0; k < this.room + 2; k++) sum += x[this.first + k]
    return sum
  }

  /** What the true curve could save at the row's price, in $/h: zero exactly where the chords' optimum is its own. */
  gap(x: Float64Array, rowPrice: (row: number) => number): number {
    const { curve, corners } = this
    if (corners.length === curve.knots.length) return 0
    const slope = this.slopeAtPrice(rowPrice)
    const net = (corner: number): number => curve.values[corner] - slope * curve.knots[corner]
    const quantity = this.quantity(x)
    const chordGap = costAt(this.chords(), quantity) - costAt(curve, quantity)
    const cornerGap = Math.min(...corners.map(net)) - net(cornerAtSlope(curve, slope))
    return this.options.weight * Math.max(chordGap, cornerGap)
  }

  /** Makes the curve exact around the present quantity and around the one that the price asks for. */
  refine(nlp: Nlp, x: Float64Array, rowPrice: (row: number) => number): void {
    const { knots } = this.curve
    if (this.corners.length === knots.length) return
    const quantity = this.quantity(x)
    const here = Math.max(0, countUpTo(knots, quantity) - 1)
    this.corners = cornersAround([here, cornerAtSlope(this.curve, this.slopeAtPrice(rowPrice))], knots.length)
    let left = quantity - knots[0] - x[this.first] - x[this.first + 1]
    for (let k = 0; k < this.room; k++) {
      const { width, slope } = this.chord(k)
      const leaf = this.first + 2 + k
      nlp.upper[leaf] = width
      nlp.start[leaf] = width / 2
      nlp.linearCost[leaf] = this.options.weight * slope
      left -= x[leaf] = Math.min(left, width)
    }
  }

  reweigh(nlp: Nlp, weight: number): void {
    const ratio = weight / this.options.weight
    nlp.constantCost += (weight - this.options.weight) * this.curve.values[0]
    for (let k = 0; k < this.room + 2; k++) nlp.linearCost[this.first + k] *= ratio
    this.options.weight = weight
  }

  private slopeAtPrice(rowPrice: (row: number) => number): number {
    return (-this.options.sign * rowPrice(this.options.row)) / this.options.weight
  }

  private chords(): PiecewiseCurve {
    const pick = (all: Float64Array): Float64Array => new Float64Array(this.corners.map((corner) => all[corner]))
    return { ...this.curve, knots: pick(this.curve.knots), values: pick(this.curve.values) }
  }

  /** Room that no chord takes has no width. */
  private chord(k: number): { width: number; slope: number } {
    if (k + 1 >= this.corners.length) return { width: 0, slope: 0 }
    const { knots, values } = this.curve
    const left = this.corners[k]
    const right = this.corners[k + 1]
    const width = knots[right] - knots[left]
    return { width, slope: (values[right] - values[left]) / width }
  }
}
