// The power that leaves each bus through its shunt and its branch ends. opf/flow-term.ts has the equations, and
// writes these records.
import { Reals } from './arrays'

@unmanaged
class Bus {
  /** Indices: the voltage follows the angle, and the Q row the P row, which is −1 at a copy of a far end. */
  angle!: i32
  pRow!: i32
  /** The first of ∂P/∂θ, ∂P/∂V, ∂Q/∂θ and ∂Q/∂V, and ∂²/∂θ∂V. */
  jacobian!: i32
  hessian!: i32
  shuntG!: f64
  shuntB!: f64
  cos!: f64
  sin!: f64
}

@unmanaged
class End {
  near!: i32
  far!: i32
  /** The first of the near bus's four derivatives by the far one. */
  jacobian!: i32
  /** The branch's first entry, of θfθt, θfVt, Vfθt and VfVt; `mirrored` is 1 at the to end. */
  hessian!: i32
  mirrored!: i32
  /** −1 where there is no rating. Its derivatives are by the near θ and V, then the far. */
  ratingRow!: i32
  ratingJacobian!: i32
  unused!: i32
  selfG!: f64
  selfB!: f64
  mutualG!: f64
  mutualB!: f64
  rating!: f64
  /** For the guide: the end's share of |y|, and the far angle and voltage, relative to the near, at which nothing flows. */
  weight!: f64
  idleAngle!: f64
  idleRatio!: f64
  u!: f64
  w!: f64
}

function busAt(buses: usize, index: i32): Bus {
  return changetype<Bus>(buses + <usize>index * offsetof<Bus>())
}

function endAt(ends: usize, index: i32): End {
  return changetype<End>(ends + <usize>index * offsetof<End>())
}

export function evaluateShunts(count: i32, buses: usize, x: Reals, rows: Reals): void {
  for (let i = 0; i < count; i++) {
    const bus = busAt(buses, i)
    bus.cos = Math.cos(x[bus.angle])
    bus.sin = Math.sin(x[bus.angle])
    if (bus.pRow < 0) continue
    const square = x[bus.angle + 1] * x[bus.angle + 1]
    rows[bus.pRow] += bus.shuntG * square
    rows[bus.pRow + 1] -= bus.shuntB * square
  }
}

export function evaluateEnds(count: i32, ends: usize, buses: usize, x: Reals, rows: Reals): void {
  for (let e = 0; e < count; e++) {
    const end = endAt(ends, e)
    const near = busAt(buses, end.near)
    const far = busAt(buses, end.far)
    const a = x[near.angle + 1]
    const b = x[far.angle + 1]
    const cos = near.cos * far.cos + near.sin * far.sin
    const sin = near.sin * far.cos - near.cos * far.sin
    const u = end.mutualG * cos + end.mutualB * sin
    const w = end.mutualG * sin - end.mutualB * cos
    const p = a * (b * u + end.selfG * a)
    const q = a * (b * w - end.selfB * a)
    end.u = u
    end.w = w
    rows[near.pRow] += p
    rows[near.pRow + 1] += q
    if (end.ratingRow >= 0) rows[end.ratingRow] += sqrt(2 * (p * p + q * q + end.rating * end.rating)) - 2 * end.rating
  }
}

export function differentiateShunts(count: i32, buses: usize, x: Reals, y: Reals, kept: Reals, curvature: Reals): void {
  for (let i = 0; i < count; i++) {
    const bus = busAt(buses, i)
    if (bus.pRow < 0) continue
    kept[bus.jacobian] = 0
    kept[bus.jacobian + 1] = 2 * bus.shuntG * x[bus.angle + 1]
    kept[bus.jacobian + 2] = 0
    kept[bus.jacobian + 3] = -2 * bus.shuntB * x[bus.angle + 1]
    curvature[bus.angle + 1] += 2 * (bus.shuntG * y[bus.pRow] - bus.shuntB * y[bus.pRow + 1])
  }
}

/** Names end in the variable that they differentiate by: D the angle difference, A and B the near and far voltages. */
export function differentiateEnds(
  count: i32,
  ends: usize,
  buses: usize,
  x: Reals,
  y: Reals,
  kept: Reals,
  condensed: Reals,
  curvature: Reals,
  hessian: Reals,
): void {
  for (let e = 0; e < count; e++) {
    const end = endAt(ends, e)
    const near = busAt(buses, end.near)
    const far = busAt(buses, end.far)
    const a = x[near.angle + 1]
    const b = x[far.angle + 1]
    const u = end.u
    const w = end.w
    const pD = -a * b * w
    const pA = b * u + 2 * end.selfG * a
    const pB = a * u
    const qD = a * b * u
    const qA = b * w - 2 * end.selfB * a
    const qB = a * w
    const own = near.jacobian
    kept[own] += pD
    kept[own + 1] += pA
    kept[own + 2] += qD
    kept[own + 3] += qA
    const other = end.jacobian
    kept[other] = -pD
    kept[other + 1] = pB
    kept[other + 2] = -qD
    kept[other + 3] = qB

    // With R the rating's root and k = 2/R: ∇R = k (P ∇P + Q ∇Q), ∇²R = k (∇P ∇Pᵀ + ∇Q ∇Qᵀ − ∇R ∇Rᵀ/2 + P ∇²P + Q ∇²Q).
    const rated = end.ratingRow >= 0
    const p = a * (b * u + end.selfG * a)
    const q = a * (b * w - end.selfB * a)
    const k = rated ? sqrt(2 / (p * p + q * q + end.rating * end.rating)) : 0
    const weight = rated ? k * y[end.ratingRow] : 0
    const rD = k * (p * pD + q * qD)
    const rA = k * (p * pA + q * qA)
    const rB = k * (p * pB + q * qB)
    if (rated) {
      const first = end.ratingJacobian
      condensed[first] = rD
      condensed[first + 1] = rA
      condensed[first + 2] = -rD
      condensed[first + 3] = rB
    }

    const weightP = y[near.pRow] + weight * p
    const weightQ = y[near.pRow + 1] + weight * q
    const along = weightP * u + weightQ * w
    const across = weightQ * u - weightP * w
    const dd = weight * (pD * pD + qD * qD - 0.5 * rD * rD) - a * b * along
    const da = weight * (pD * pA + qD * qA - 0.5 * rD * rA) + b * across
    const db = weight * (pD * pB + qD * qB - 0.5 * rD * rB) + a * across
    curvature[near.angle] += dd
    curvature[far.angle] += dd
    curvature[near.angle + 1] +=
      weight * (pA * pA + qA * qA - 0.5 * rA * rA) + 2 * (weightP * end.selfG - weightQ * end.selfB)
    curvature[far.angle + 1] += weight * (pB * pB + qB * qB - 0.5 * rB * rB)
    hessian[near.hessian] += da
    hessian[far.hessian] -= db
    const pair = end.hessian
    hessian[pair] -= dd
    hessian[pair + 1 + end.mirrored] += db
    hessian[pair + 2 - end.mirrored] -= da
    hessian[pair + 3] += weight * (pA * pB + qA * qB - 0.5 * rA * rB) + along
  }
}

/** Adds `scale` × the derivatives of Σ weight / 2 · ((θnear − θfar − idleAngle)² + (idleRatio · Vnear − Vfar)²), and returns that sum. */
export function addProfileGuide(
  count: i32,
  ends: usize,
  buses: usize,
  x: Reals,
  scale: f64,
  gradient: Reals,
  curvature: Reals,
  hessian: Reals,
): f64 {
  let sum: f64 = 0
  for (let e = 0; e < count; e++) {
    const end = endAt(ends, e)
    const near = busAt(buses, end.near).angle
    const far = busAt(buses, end.far).angle
    const ratio = end.idleRatio
    const turn = x[near] - x[far] - end.idleAngle
    const drop = ratio * x[near + 1] - x[far + 1]
    const weight = scale * end.weight
    sum += end.weight * (turn * turn + drop * drop)
    gradient[near] += weight * turn
    gradient[far] -= weight * turn
    gradient[near + 1] += weight * drop * ratio
    gradient[far + 1] -= weight * drop
    curvature[near] += weight
    curvature[far] += weight
    curvature[near + 1] += weight * ratio * ratio
    curvature[far + 1] += weight
    hessian[end.hessian] -= weight
    hessian[end.hessian + 3] -= weight * ratio
  }
  return sum / 2
}
