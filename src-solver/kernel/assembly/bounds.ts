// The finite bounds of the variables that can move: gap = sign · (x − bound) > 0, with multiplier z > 0.
// See nlp/bounds.ts.
import { Integers, Reals } from './arrays'

/** A variable with less room than this is fixed. */
const RANGE_OF_FIXED: f64 = 1e-11
/** A multiplier stays within this factor of barrier / gap, so that the Newton matrix stays near the barrier's Hessian. */
const MULTIPLIER_SPREAD: f64 = 1e10

@unmanaged
class Bound {
  variable!: i32
  sign!: f32
  gap!: f64
  z!: f64
  gapStep!: f64
  zStep!: f64
  /** What gap · z should become. */
  target!: f64
}

function boundAt(bounds: usize, index: i32): Bound {
  return changetype<Bound>(bounds + <usize>index * offsetof<Bound>())
}

function addBound(bound: Bound, variable: i32, sign: f32, gap: f64, barrier: f64): void {
  bound.variable = variable
  bound.sign = sign
  bound.gap = gap
  bound.z = barrier / gap
  bound.gapStep = bound.zStep = 0
}

/** Lists the fixed variables, puts them at their value, and returns how many there are. */
export function listFixed(count: i32, fixed: Integers, x: Reals, lower: Reals, upper: Reals): i32 {
  let length = 0
  for (let i = 0; i < count; i++) {
    if (upper[i] - lower[i] > RANGE_OF_FIXED) continue
    x[i] = lower[i]
    fixed[length++] = i
  }
  return length
}

/** Lists the bounds on the central path, and returns how many there are. A `pull` of address 0 is none. */
export function listBounds(
  count: i32,
  bounds: usize,
  x: Reals,
  lower: Reals,
  upper: Reals,
  margin: f64,
  barrier: f64,
  pull: Reals,
): i32 {
  let length = 0
  for (let i = 0; i < count; i++) {
    const range = upper[i] - lower[i]
    if (range <= RANGE_OF_FIXED) continue
    const force = changetype<usize>(pull) ? pull[i] : 0
    const fromLower = min(margin * min(1, range), force > 0 ? barrier / force : Infinity)
    const fromUpper = min(margin * min(1, range), force < 0 ? -barrier / force : Infinity)
    x[i] = min(max(x[i], lower[i] + fromLower), upper[i] - fromUpper)
    if (lower[i] > -Infinity) addBound(boundAt(bounds, length++), i, 1, max(x[i] - lower[i], fromLower), barrier)
    if (upper[i] < Infinity) addBound(boundAt(bounds, length++), i, -1, max(upper[i] - x[i], fromUpper), barrier)
  }
  return length
}

/** Σ log gap after a step of length `alpha`. Multiplies gaps in runs, as a logarithm costs twenty products. */
export function sumLogGaps(count: i32, bounds: usize, alpha: f64): f64 {
  let sum: f64 = 0
  let product: f64 = 1
  for (let b = 0; b < count; b++) {
    const bound = boundAt(bounds, b)
    product *= bound.gap + alpha * bound.gapStep
    if (product > 1e-200 && product < 1e200) continue
    sum += Math.log(product)
    product = 1
  }
  return sum + Math.log(product)
}

/** gradient −= sign · z. Returns Σ gap · z. */
export function subtractMultipliers(count: i32, bounds: usize, gradient: Reals): f64 {
  let sum: f64 = 0
  for (let b = 0; b < count; b++) {
    const bound = boundAt(bounds, b)
    gradient[bound.variable] -= bound.sign * bound.z
    sum += bound.gap * bound.z
  }
  return sum
}

/** diagonal += z / gap */
export function addBoundCurvature(count: i32, bounds: usize, diagonal: Reals): void {
  for (let b = 0; b < count; b++) {
    const bound = boundAt(bounds, b)
    diagonal[bound.variable] += bound.z / bound.gap
  }
}

export function aimBounds(count: i32, bounds: usize, barrier: f64, correction: f64, rhs: Reals): void {
  for (let b = 0; b < count; b++) {
    const bound = boundAt(bounds, b)
    const target = barrier - correction * bound.gapStep * bound.zStep
    bound.target = target
    rhs[bound.variable] += (bound.sign * target) / bound.gap
  }
}

/** dz = (aimed · target − z · dgap) / gap − z, where `aimed` is 0 or 1. `sums` receives the fields of `BoundStep`, in their order. */
export function followStep(count: i32, bounds: usize, dx: Reals, aimed: f64, sums: Reals): void {
  let primalReach: f64 = 0
  let dualReach: f64 = 0
  let logSlope: f64 = 0
  let gapStepTimesZ: f64 = 0
  let gapTimesZStep: f64 = 0
  let stepTimesStep: f64 = 0
  for (let b = 0; b < count; b++) {
    const bound = boundAt(bounds, b)
    const z = bound.z
    const inverse = 1 / bound.gap
    const dgap = bound.sign * dx[bound.variable]
    const dz = (aimed * bound.target - z * dgap) * inverse - z
    bound.gapStep = dgap
    bound.zStep = dz
    if (-dgap * inverse > primalReach) primalReach = -dgap * inverse
    if (-dz > dualReach * z) dualReach = -dz / z
    logSlope += dgap * inverse
    gapStepTimesZ += dgap * z
    gapTimesZStep += bound.gap * dz
    stepTimesStep += dgap * dz
  }
  sums[0] = primalReach
  sums[1] = dualReach
  sums[2] = logSlope
  sums[3] = gapStepTimesZ
  sums[4] = gapTimesZStep
  sums[5] = stepTimesStep
}

export function advanceBounds(count: i32, bounds: usize, primal: f64, dual: f64, barrier: f64): void {
  const least = barrier / MULTIPLIER_SPREAD
  const most = barrier * MULTIPLIER_SPREAD
  for (let b = 0; b < count; b++) {
    const bound = boundAt(bounds, b)
    const gap = bound.gap + primal * bound.gapStep
    const z = bound.z + dual * bound.zStep
    bound.gap = gap
    bound.z = z * gap < least ? least / gap : z * gap > most ? most / gap : z
  }
}
