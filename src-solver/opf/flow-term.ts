import type { NlpBuilder } from '../nlp/builder.ts'
import type { Derivatives, Term } from '../nlp/problem.ts'
import type { Network } from '../network/network.ts'

/** Indices of each bus's variables, and of the balance rows of the network's own buses. */
export interface BusIndices {
  angle: Int32Array
  voltage: Int32Array
  pRow: Int32Array
  qRow: Int32Array
}

// Fields of a branch end in `ends` (integers) and in `data` (numbers).
const NEAR = 0
const FAR = 1
const JACOBIAN = 2
const HESSIAN = 3
const MIRRORED = 4
const RATING_ROW = 5
const RATING_JACOBIAN = 6
const END_INTEGERS = 7
const SELF_G = 0
const SELF_B = 1
const MUTUAL_G = 2
const MUTUAL_B = 3
const RATING = 4
const U = 5
const W = 6
const END_NUMBERS = 7

/** The MVA at which a rating's row has the value `excess`. */
export function flowAtExcess(rating: number, excess: number): number {
  return Math.sqrt((2 * rating + excess) ** 2 / 2 - rating ** 2)
}

/**
 * The power that leaves each bus through its shunt and its branch ends. At an end with voltages a (near) and b (far),
 * angle difference d, self admittance gs + j·bs and mutual admittance gm + j·bm:
 *
 *     u = gm cos d + bm sin d     P =  gs a² + a b u
 *     w = gm sin d − bm cos d     Q = −bs a² + a b w
 *
 * A rating r is the row √(2 (P² + Q² + r²)) − 2r ≤ 0. It is smooth at no flow, has slope 1 at the limit, and grows
 * only linearly beyond it, which keeps a far-off start from dominating the line search.
 */
export class FlowTerm implements Term {
  /** For each branch, its first Hessian entry, of θfθt, θfVt, Vfθt and VfVt. */
  readonly pairEntries: Int32Array
  private readonly bus: BusIndices
  private readonly ownBusCount: number
  private readonly shunts: Float64Array
  /** For each bus: the first of ∂P/∂θ, ∂P/∂V, ∂Q/∂θ, ∂Q/∂V, and ∂²/∂θ∂V. */
  private readonly ownJacobian: Int32Array
  private readonly ownHessian: Int32Array
  private readonly cos: Float64Array
  private readonly sin: Float64Array
  private readonly ends: Int32Array
  private readonly data: Float64Array
  private endCount = 0

  /** `ratingRows` holds two rows a branch, from end first; −1 where there is none. */
  constructor(builder: NlpBuilder, network: Network, bus: BusIndices, ratingRows: Int32Array) {
    const { buses, branches, ownBusCount } = network
    this.bus = bus
    this.ownBusCount = ownBusCount
    this.shunts = new Float64Array(2 * ownBusCount)
    this.ownJacobian = new Int32Array(ownBusCount)
    this.ownHessian = new Int32Array(buses.length)
    this.cos = new Float64Array(buses.length)
    this.sin = new Float64Array(buses.length)
    this.ends = new Int32Array(2 * END_INTEGERS * branches.length)
    this.data = new Float64Array(2 * END_NUMBERS * branches.length)
    for (let i = 0; i < buses.length; i++) {
      this.ownHessian[i] = builder.secondDerivative(bus.angle[i], bus.voltage[i])
      if (i >= ownBusCount) continue
      this.ownJacobian[i] = this.reserveBalance(builder, i, i)
      this.shunts[2 * i] = buses[i].shuntG
      this.shunts[2 * i + 1] = buses[i].shuntB
    }
    this.pairEntries = new Int32Array(branches.length)
    for (let k = 0; k < branches.length; k++) {
      this.pairEntries[k] = this.addBranch(builder, branches[k], ratingRows[2 * k], ratingRows[2 * k + 1])
    }
  }

  evaluate(x: Float64Array, rows: Float64Array): number {
    const { ends, data, cos, sin, shunts } = this
    const { angle, voltage, pRow, qRow } = this.bus
    for (let i = 0; i < cos.length; i++) {
      cos[i] = Math.cos(x[angle[i]])
      sin[i] = Math.sin(x[angle[i]])
    }
    for (let i = 0; i < this.ownBusCount; i++) {
      const square = x[voltage[i]] * x[voltage[i]]
      rows[pRow[i]] += shunts[2 * i] * square
      rows[qRow[i]] -= shunts[2 * i + 1] * square
    }
    for (let e = 0, at = 0, last = END_INTEGERS * this.endCount; e < last; e += END_INTEGERS, at += END_NUMBERS) {
      const near = ends[e + NEAR]
      const far = ends[e + FAR]
      const a = x[voltage[near]]
      const b = x[voltage[far]]
      const cosD = cos[near] * cos[far] + sin[near] * sin[far]
      const sinD = sin[near] * cos[far] - cos[near] * sin[far]
      const u = (data[at + U] = data[at + MUTUAL_G] * cosD + data[at + MUTUAL_B] * sinD)
      const w = (data[at + W] = data[at + MUTUAL_G] * sinD - data[at + MUTUAL_B] * cosD)
      const p = a * (b * u + data[at + SELF_G] * a)
      const q = a * (b * w - data[at + SELF_B] * a)
      rows[pRow[near]] += p
      rows[qRow[near]] += q
      const r = data[at + RATING]
      if (ends[e + RATING_ROW] >= 0) rows[ends[e + RATING_ROW]] += Math.sqrt(2 * (p * p + q * q + r * r)) - 2 * r
    }
    return 0
  }

  differentiate(x: Float64Array, into: Derivatives): void {
    this.differentiateShunts(x, into)
    for (let end = 0; end < this.endCount; end++) this.differentiateEnd(end, x, into)
  }

  private differentiateShunts(x: Float64Array, { multipliers, curvature, jacobian }: Derivatives): void {
    const { shunts, ownJacobian } = this
    const { voltage, pRow, qRow } = this.bus
    const kept = jacobian.kept.values
    for (let i = 0; i < this.ownBusCount; i++) {
      const own = ownJacobian[i]
      kept[own] = kept[own + 2] = 0
      kept[own + 1] = 2 * shunts[2 * i] * x[voltage[i]]
      kept[own + 3] = -2 * shunts[2 * i + 1] * x[voltage[i]]
      curvature[voltage[i]] += 2 * (shunts[2 * i] * multipliers[pRow[i]] - shunts[2 * i + 1] * multipliers[qRow[i]])
    }
  }

  /** Names end in the variable that they differentiate by: D the angle difference, A and B the voltages. */
  private differentiateEnd(end: number, x: Float64Array, into: Derivatives): void {
    const { ends, data, bus } = this
    const { multipliers, curvature, hessian } = into
    const e = END_INTEGERS * end
    const at = END_NUMBERS * end
    const near = ends[e + NEAR]
    const far = ends[e + FAR]
    const a = x[bus.voltage[near]]
    const b = x[bus.voltage[far]]
    const u = data[at + U]
    const w = data[at + W]
    const gs = data[at + SELF_G]
    const bs = data[at + SELF_B]
    const pD = -a * b * w
    const pA = b * u + 2 * gs * a
    const pB = a * u
    const qD = a * b * u
    const qA = b * w - 2 * bs * a
    const qB = a * w

    const kept = into.jacobian.kept.values
    const own = this.ownJacobian[near]
    kept[own] += pD
    kept[own + 1] += pA
    kept[own + 2] += qD
    kept[own + 3] += qA
    const other = ends[e + JACOBIAN]
    kept[other] = -pD
    kept[other + 1] = pB
    kept[other + 2] = -qD
    kept[other + 3] = qB

    let weightP = multipliers[bus.pRow[near]]
    let weightQ = multipliers[bus.qRow[near]]
    let dd = 0
    let da = 0
    let db = 0
    let aa = 0
    let ab = 0
    let bb = 0
    if (ends[e + RATING_ROW] >= 0) {
      // With R the root: ∇R = k (P ∇P + Q ∇Q), k = 2/R, and ∇²R = k (∇P ∇Pᵀ + ∇Q ∇Qᵀ − ∇R ∇Rᵀ/2 + P ∇²P + Q ∇²Q).
      const p = a * (b * u + gs * a)
      const q = a * (b * w - bs * a)
      const r = data[at + RATING]
      const k = Math.sqrt(2 / (p * p + q * q + r * r))
      const rD = k * (p * pD + q * qD)
      const rA = k * (p * pA + q * qA)
      const rB = k * (p * pB + q * qB)
      const condensed = into.jacobian.condensed.values
      const first = ends[e + RATING_JACOBIAN]
      condensed[first] = rD
      condensed[first + 1] = rA
      condensed[first + 2] = -rD
      condensed[first + 3] = rB
      const weight = k * multipliers[ends[e + RATING_ROW]]
      weightP += weight * p
      weightQ += weight * q
      dd = weight * (pD * pD + qD * qD - 0.5 * rD * rD)
      da = weight * (pD * pA + qD * qA - 0.5 * rD * rA)
      db = weight * (pD * pB + qD * qB - 0.5 * rD * rB)
      aa = weight * (pA * pA + qA * qA - 0.5 * rA * rA)
      ab = weight * (pA * pB + qA * qB - 0.5 * rA * rB)
      bb = weight * (pB * pB + qB * qB - 0.5 * rB * rB)
    }
    const along = weightP * u + weightQ * w
    const across = weightQ * u - weightP * w
    dd -= a * b * along
    da += b * across
    db += a * across

    curvature[bus.angle[near]] += dd
    curvature[bus.angle[far]] += dd
    curvature[bus.voltage[near]] += aa + 2 * (weightP * gs - weightQ * bs)
    curvature[bus.voltage[far]] += bb
    hessian[this.ownHessian[near]] += da
    hessian[this.ownHessian[far]] -= db
    const pair = ends[e + HESSIAN]
    hessian[pair] -= dd
    hessian[pair + 1 + ends[e + MIRRORED]] += db
    hessian[pair + 2 - ends[e + MIRRORED]] -= da
    hessian[pair + 3] += ab + along
  }

  private addBranch(builder: NlpBuilder, branch: Network['branches'][number], fromRow: number, toRow: number): number {
    const { angle, voltage } = this.bus
    const { from, to } = branch
    const pair = builder.secondDerivative(angle[from], angle[to])
    builder.secondDerivative(angle[from], voltage[to])
    builder.secondDerivative(voltage[from], angle[to])
    builder.secondDerivative(voltage[from], voltage[to])
    for (let mirrored = 0; mirrored < 2; mirrored++) {
      const near = mirrored ? to : from
      const far = mirrored ? from : to
      if (near >= this.ownBusCount) continue
      const { ends, data } = this
      const e = END_INTEGERS * this.endCount
      const at = END_NUMBERS * this.endCount++
      data[at + SELF_G] = mirrored ? branch.gtt : branch.gff
      data[at + SELF_B] = mirrored ? branch.btt : branch.bff
      data[at + MUTUAL_G] = mirrored ? branch.gtf : branch.gft
      data[at + MUTUAL_B] = mirrored ? branch.btf : branch.bft
      data[at + RATING] = branch.rating
      ends[e + NEAR] = near
      ends[e + FAR] = far
      ends[e + JACOBIAN] = this.reserveBalance(builder, near, far)
      ends[e + HESSIAN] = pair
      ends[e + MIRRORED] = mirrored
      const row = (ends[e + RATING_ROW] = mirrored ? toRow : fromRow)
      if (row < 0) continue
      ends[e + RATING_JACOBIAN] = this.reserve(builder, row, near)
      this.reserve(builder, row, far)
    }
    return pair
  }

  private reserveBalance(builder: NlpBuilder, balanced: number, by: number): number {
    const first = this.reserve(builder, this.bus.pRow[balanced], by)
    this.reserve(builder, this.bus.qRow[balanced], by)
    return first
  }

  /** A row's derivatives by a bus's angle and voltage. */
  private reserve(builder: NlpBuilder, row: number, by: number): number {
    const first = builder.derivative(row, this.bus.angle[by])
    builder.derivative(row, this.bus.voltage[by])
    return first
  }
}
