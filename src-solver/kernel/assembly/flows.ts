// The power that leaves each bus through its shunt and its branch ends. opf/flow-term.ts has the equations, and
// writes these records. A pair of reals holds a figure at a branch's from end, and at its to end.
import { differenceOf, firsts, minus, plus, seconds, sumOf, swapped, total } from './arithmetic'
import { Integers, Reals } from './arrays'

/**
 * The term's first entries in each list. In the Jacobian the own buses' blocks come first, then those of the own ends by
 * their far buses; the rated ends have a strip each. The Hessian has ∂²/∂θ∂V for each bus, and a block for each branch.
 */
@unmanaged
class Flows {
  busCount!: i32
  ownBusCount!: i32
  branchCount!: i32
  buses!: usize
  branches!: usize
  guides!: usize
  firstBlock!: i32
  firstStrip!: i32
  firstHessian!: i32
  firstHessianBlock!: i32
}

@unmanaged
class Bus {
  shuntG!: f64
  shuntB!: f64
  /** Indices: the voltage follows the angle, and the Q row the P row. */
  angle!: i32
  pRow!: i32
  /** As last evaluated. */
  voltage!: f64
  cos!: f64
  sin!: f64
}

@unmanaged
class Branch {
  selfG!: v128
  selfB!: v128
  mutualG!: v128
  mutualB!: v128
  /** 0 where there is none. */
  rating!: f64
  unused!: f64
  from!: i32
  to!: i32
  /** −1 at an end without a rating. */
  fromRow!: i32
  toRow!: i32
}

@unmanaged
class Guide {
  angleWeight!: f64
  voltageWeight!: f64
  /** The far angle and voltage, relative to the near, at which nothing flows. */
  idleAngle!: f64
  idleRatio!: f64
}

function busAt(buses: usize, index: i32): Bus {
  return changetype<Bus>(buses + <usize>index * offsetof<Bus>())
}

function branchAt(branches: usize, index: i32): Branch {
  return changetype<Branch>(branches + <usize>index * offsetof<Branch>())
}

/** Of the angle difference, at each end. */
function cosines(from: Bus, to: Bus): v128 {
  return f64x2.splat(from.cos * to.cos + from.sin * to.sin)
}

function sines(from: Bus, to: Bus): v128 {
  const sin = from.sin * to.cos - from.cos * to.sin
  return f64x2(sin, -sin)
}

/** Says where the term's entries lie. Each argument after the first is a list's rows or columns. */
export function listFlowEntries(
  flows: Flows,
  blockRows: Integers,
  blockColumns: Integers,
  stripRows: Integers,
  stripColumns: Integers,
  stripFarColumns: Integers,
  hessianRows: Integers,
  hessianColumns: Integers,
  hessianBlockRows: Integers,
  hessianBlockColumns: Integers,
): void {
  let block = flows.firstBlock
  let strip = flows.firstStrip
  for (let i = 0; i < flows.busCount; i++) {
    const bus = busAt(flows.buses, i)
    hessianRows[flows.firstHessian + i] = bus.angle
    hessianColumns[flows.firstHessian + i] = bus.angle + 1
    if (i >= flows.ownBusCount) continue
    blockRows[block] = bus.pRow
    blockColumns[block++] = bus.angle
  }
  for (let k = 0; k < flows.branchCount; k++) {
    const branch = branchAt(flows.branches, k)
    hessianBlockRows[flows.firstHessianBlock + k] = busAt(flows.buses, branch.from).angle
    hessianBlockColumns[flows.firstHessianBlock + k] = busAt(flows.buses, branch.to).angle
    for (let atTo = 0; atTo < 2; atTo++) {
      if ((atTo ? branch.to : branch.from) >= flows.ownBusCount) continue
      const near = busAt(flows.buses, atTo ? branch.to : branch.from)
      const far = busAt(flows.buses, atTo ? branch.from : branch.to)
      blockRows[block] = near.pRow
      blockColumns[block++] = far.angle
      if ((atTo ? branch.toRow : branch.fromRow) < 0) continue
      stripRows[strip] = atTo ? branch.toRow : branch.fromRow
      stripColumns[strip] = near.angle
      stripFarColumns[strip++] = far.angle
    }
  }
}

export function evaluateFlows(flows: Flows, x: Reals, rows: Reals): void {
  const buses = flows.buses
  const ownBusCount = flows.ownBusCount
  for (let i = 0, count = flows.busCount; i < count; i++) {
    const bus = busAt(buses, i)
    bus.cos = Math.cos(x[bus.angle])
    bus.sin = Math.sin(x[bus.angle])
    const square = (bus.voltage = x[bus.angle + 1]) * x[bus.angle + 1]
    if (i < ownBusCount) rows.addPair(bus.pRow, f64x2(bus.shuntG * square, -bus.shuntB * square))
  }
  for (let k = 0, count = flows.branchCount, branches = flows.branches; k < count; k++) {
    const branch = branchAt(branches, k)
    const from = busAt(buses, branch.from)
    const to = busAt(buses, branch.to)
    const a = f64x2(from.voltage, to.voltage)
    const cos = cosines(from, to)
    const sin = sines(from, to)
    const p = f64x2.mul(a, sumOf(swapped(a), sumOf(branch.mutualG, cos, branch.mutualB, sin), branch.selfG, a))
    const q = f64x2.mul(
      a,
      differenceOf(swapped(a), differenceOf(branch.mutualG, sin, branch.mutualB, cos), branch.selfB, a),
    )
    if (branch.from < ownBusCount) rows.addPair(from.pRow, firsts(p, q))
    if (branch.to < ownBusCount) rows.addPair(to.pRow, seconds(p, q))
    const rating = f64x2.splat(branch.rating)
    const squares = plus(sumOf(p, p, q, q), rating, rating)
    const excess = f64x2.sub(f64x2.sqrt(f64x2.add(squares, squares)), f64x2.add(rating, rating))
    if (branch.fromRow >= 0) rows[branch.fromRow] += f64x2.extract_lane(excess, 0)
    if (branch.toRow >= 0) rows[branch.toRow] += f64x2.extract_lane(excess, 1)
  }
}

/** Sets an end's block by its far bus, and adds to its near bus's own. Each pair is a derivative by an angle and a voltage. */
function storeEnd(blocks: Reals, own: i32, other: i32, pNear: v128, qNear: v128, pFar: v128, qFar: v128): void {
  blocks.addPair(4 * own, pNear)
  blocks.addPair(4 * own + 2, qNear)
  blocks.setPair(4 * other, pFar)
  blocks.setPair(4 * other + 2, qFar)
}

/** x · y of the flows, less half of that of the rating's root. */
function spread(px: v128, py: v128, qx: v128, qy: v128, rx: v128, ry: v128): v128 {
  return minus(sumOf(px, py, qx, qy), f64x2.mul(f64x2.splat(0.5), rx), ry)
}

/** Names end in the variable that they differentiate by: D the angle difference, A and B the near and far voltages. */
export function differentiateFlows(
  flows: Flows,
  y: Reals,
  blocks: Reals,
  strips: Reals,
  curvature: Reals,
  hessian: Reals,
  hessianBlocks: Reals,
): void {
  const buses = flows.buses
  const ownBusCount = flows.ownBusCount
  const firstBlock = flows.firstBlock
  for (let i = 0; i < ownBusCount; i++) {
    const bus = busAt(buses, i)
    blocks.setPair(4 * (firstBlock + i), f64x2(0, 2 * bus.shuntG * bus.voltage))
    blocks.setPair(4 * (firstBlock + i) + 2, f64x2(0, -2 * bus.shuntB * bus.voltage))
    curvature[bus.angle + 1] += 2 * (bus.shuntG * y[bus.pRow] - bus.shuntB * y[bus.pRow + 1])
  }
  const none = f64x2.splat(0)
  let block = firstBlock + ownBusCount
  let strip = flows.firstStrip
  for (let k = 0, count = flows.branchCount; k < count; k++) {
    const branch = branchAt(flows.branches, k)
    const from = busAt(buses, branch.from)
    const to = busAt(buses, branch.to)
    const a = f64x2(from.voltage, to.voltage)
    const b = swapped(a)
    const ab = f64x2.mul(a, b)
    const u = sumOf(branch.mutualG, cosines(from, to), branch.mutualB, sines(from, to))
    const w = differenceOf(branch.mutualG, sines(from, to), branch.mutualB, cosines(from, to))
    const p = f64x2.mul(a, sumOf(b, u, branch.selfG, a))
    const q = f64x2.mul(a, differenceOf(b, w, branch.selfB, a))
    const pD = minus(none, ab, w)
    const pA = sumOf(b, u, branch.selfG, f64x2.add(a, a))
    const pB = f64x2.mul(a, u)
    const qD = f64x2.mul(ab, u)
    const qA = differenceOf(b, w, branch.selfB, f64x2.add(a, a))
    const qB = f64x2.mul(a, w)
    const pFar = f64x2.sub(none, pD)
    const qFar = f64x2.sub(none, qD)
    let yFrom = none
    let yTo = none
    if (branch.from < ownBusCount) {
      const own = firstBlock + branch.from
      inline.always(storeEnd(blocks, own, block++, firsts(pD, pA), firsts(qD, qA), firsts(pFar, pB), firsts(qFar, qB)))
      yFrom = y.pair(from.pRow)
    }
    if (branch.to < ownBusCount) {
      const own = firstBlock + branch.to
      inline.always(
        storeEnd(blocks, own, block++, seconds(pD, pA), seconds(qD, qA), seconds(pFar, pB), seconds(qFar, qB)),
      )
      yTo = y.pair(to.pRow)
    }

    // With R the rating's root and k = 2/R: ∇R = k (P ∇P + Q ∇Q), ∇²R = k (∇P ∇Pᵀ + ∇Q ∇Qᵀ − ∇R ∇Rᵀ/2 + P ∇²P + Q ∇²Q).
    const rating = f64x2.splat(branch.rating)
    const slope =
      branch.rating > 0 ? f64x2.sqrt(f64x2.div(f64x2.splat(2), plus(sumOf(p, p, q, q), rating, rating))) : none
    const rD = f64x2.mul(slope, sumOf(p, pD, q, qD))
    const rA = f64x2.mul(slope, sumOf(p, pA, q, qA))
    const rB = f64x2.mul(slope, sumOf(p, pB, q, qB))
    let weight = none
    if (branch.fromRow >= 0) {
      strips.setPair(4 * strip, firsts(rD, rA))
      strips.setPair(4 * strip++ + 2, firsts(f64x2.sub(none, rD), rB))
      weight = f64x2.replace_lane(weight, 0, y[branch.fromRow])
    }
    if (branch.toRow >= 0) {
      strips.setPair(4 * strip, seconds(rD, rA))
      strips.setPair(4 * strip++ + 2, seconds(f64x2.sub(none, rD), rB))
      weight = f64x2.replace_lane(weight, 1, y[branch.toRow])
    }
    weight = f64x2.mul(weight, slope)

    const weightP = plus(firsts(yFrom, yTo), weight, p)
    const weightQ = plus(seconds(yFrom, yTo), weight, q)
    const along = sumOf(weightP, u, weightQ, w)
    const across = differenceOf(weightQ, u, weightP, w)
    const shunted = differenceOf(weightP, branch.selfG, weightQ, branch.selfB)
    const dd = total(differenceOf(weight, spread(pD, pD, qD, qD, rD, rD), ab, along))
    const da = sumOf(weight, spread(pD, pA, qD, qA, rD, rA), b, across)
    const db = sumOf(weight, spread(pD, pB, qD, qB, rD, rB), a, across)
    const aa = plus(f64x2.add(shunted, shunted), weight, spread(pA, pA, qA, qA, rA, rA))
    const bb = f64x2.mul(weight, spread(pB, pB, qB, qB, rB, rB))
    // By each bus's own angle and voltage, and by its voltage twice: one end's near bus is the other's far one.
    const mixed = f64x2.sub(da, swapped(db))
    const squared = f64x2.add(aa, swapped(bb))
    curvature.addPair(from.angle, firsts(f64x2.splat(dd), squared))
    curvature.addPair(to.angle, seconds(f64x2.splat(dd), squared))
    hessian[flows.firstHessian + branch.from] += f64x2.extract_lane(mixed, 0)
    hessian[flows.firstHessian + branch.to] += f64x2.extract_lane(mixed, 1)
    const voltages = total(plus(along, weight, spread(pA, pB, qA, qB, rA, rB)))
    const at = 4 * (flows.firstHessianBlock + k)
    hessianBlocks.addPair(at, f64x2(-dd, -f64x2.extract_lane(mixed, 1)))
    hessianBlocks.addPair(at + 2, f64x2(-f64x2.extract_lane(mixed, 0), voltages))
  }
}

/**
 * Adds `scale` × the derivatives of ½ Σ angleWeight · (θf − θt − idleAngle)² + voltageWeight · (idleRatio · Vf − Vt)², and
 * returns that sum.
 */
export function addProfileGuide(
  flows: Flows,
  x: Reals,
  scale: f64,
  gradient: Reals,
  curvature: Reals,
  hessianBlocks: Reals,
): f64 {
  let sum: f64 = 0
  for (let k = 0, count = flows.branchCount; k < count; k++) {
    const guide = changetype<Guide>(flows.guides + <usize>k * offsetof<Guide>())
    const from = busAt(flows.buses, branchAt(flows.branches, k).from).angle
    const to = busAt(flows.buses, branchAt(flows.branches, k).to).angle
    const ratio = f64x2(1, guide.idleRatio)
    const off = f64x2.sub(f64x2.sub(f64x2.mul(ratio, x.pair(from)), x.pair(to)), f64x2(guide.idleAngle, 0))
    const weights = f64x2(guide.angleWeight, guide.voltageWeight)
    const scaled = f64x2.mul(f64x2.splat(scale), weights)
    const coupling = f64x2.mul(scaled, ratio)
    sum += total(f64x2.mul(weights, f64x2.mul(off, off)))
    gradient.setPair(from, plus(gradient.pair(from), coupling, off))
    gradient.setPair(to, minus(gradient.pair(to), scaled, off))
    curvature.setPair(from, plus(curvature.pair(from), coupling, ratio))
    curvature.addPair(to, scaled)
    hessianBlocks[4 * (flows.firstHessianBlock + k)] -= f64x2.extract_lane(coupling, 0)
    hessianBlocks[4 * (flows.firstHessianBlock + k) + 3] -= f64x2.extract_lane(coupling, 1)
  }
  return sum / 2
}
