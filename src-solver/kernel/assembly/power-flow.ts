// Four power flows of one network at once: see powerflow/lanes.ts, which lays out the fields. They come in pairs, and
// a pair has 64 bytes for each bus: its first field in each lane, then its second. So has a vector of lu.ts, with each bus
// at its position. The admittance matrix is that of circuit.ts.
import { differenceOf, firsts, minus, plus, sumOf, swapped, total } from './arithmetic'
import { Integers, Reals } from './arrays'

/** The angle and the magnitude of the voltage. */
const POLAR = 0
/** The same as e + jf. */
const RECTANGULAR = 1
/** P and Q: what the voltages inject, what is wanted, and what the difference counts for. */
const INJECTED = 2
const WANTED = 3
const WEIGHT = 4
/** Its first field is the bus's share of its island's imbalance. */
const SHARE = 5

function pairAt(fields: usize, count: i32, pair: i32): usize {
  return fields + ((<usize>(pair * count)) << 6)
}

function laneAt(fields: usize, count: i32, pair: i32, lane: i32): Reals {
  return changetype<Reals>(pairAt(fields, count, pair) + ((<usize>lane) << 3))
}

function splat(values: usize, index: i32): v128 {
  return v128.load64_splat(values + ((<usize>index) << 3))
}

/** `stride` is the distance between a lane's entries. */
export function putLane(count: i32, field: Reals, stride: i32, lane: i32, source: Reals): void {
  for (let i = 0; i < count; i++) field[stride * i + lane] = source[i]
}

export function clearLane(count: i32, field: Reals, stride: i32, lane: i32): void {
  for (let i = 0; i < count; i++) field[stride * i + lane] = 0
}

export function takeLane(count: i32, field: Reals, stride: i32, lane: i32, target: Reals): void {
  for (let i = 0; i < count; i++) target[i] = field[stride * i + lane]
}

/** Puts back the first `pairs` of a lane. `saved` has their fields end to end. */
export function restoreLane(count: i32, fields: usize, lane: i32, saved: Reals, pairs: i32): void {
  for (let pair = 0; pair < pairs; pair++) {
    let target = laneAt(fields, count, pair, lane).at(0)
    const first = saved.at(2 * pair * count)
    const apart = (<usize>count) << 3
    for (let source = first; source < first + apart; source += 8, target += 64) {
      store<f64>(target, load<f64>(source))
      store<f64>(target, load<f64>(source + apart), 32)
    }
  }
}

/**
 * p + jq = V · conj(Y V) + current · |V|. The buses are taken by the length of their rows, so that the processor foresees
 * where each ends.
 */
export function injectLanes(
  count: i32,
  fields: usize,
  byLength: Integers,
  starts: Integers,
  columns: Integers,
  y: usize,
  current: usize,
): void {
  const voltages = pairAt(fields, count, RECTANGULAR)
  const injected = pairAt(fields, count, INJECTED)
  for (let n = 0; n < count; n++) {
    const i = byLength[n]
    const own = voltages + ((<usize>i) << 6)
    const ownG = v128.load64_splat(y + ((<usize>starts[i]) << 4))
    const ownB = v128.load64_splat(y + ((<usize>starts[i]) << 4), 8)
    let real0 = differenceOf(ownG, v128.load(own), ownB, v128.load(own, 32))
    let imaginary0 = sumOf(ownG, v128.load(own, 32), ownB, v128.load(own))
    let real1 = differenceOf(ownG, v128.load(own, 16), ownB, v128.load(own, 48))
    let imaginary1 = sumOf(ownG, v128.load(own, 48), ownB, v128.load(own, 16))
    for (let k = starts[i] + 1, end = starts[i + 1]; k < end; k++) {
      const other = voltages + ((<usize>columns[k]) << 6)
      const g = v128.load64_splat(y + ((<usize>k) << 4))
      const b = v128.load64_splat(y + ((<usize>k) << 4), 8)
      real0 = minus(plus(real0, g, v128.load(other)), b, v128.load(other, 32))
      imaginary0 = plus(plus(imaginary0, g, v128.load(other, 32)), b, v128.load(other))
      real1 = minus(plus(real1, g, v128.load(other, 16)), b, v128.load(other, 48))
      imaginary1 = plus(plus(imaginary1, g, v128.load(other, 48)), b, v128.load(other, 16))
    }
    const target = injected + ((<usize>i) << 6)
    v128.store(target, sumOf(v128.load(own), real0, v128.load(own, 32), imaginary0))
    v128.store(target, sumOf(v128.load(own, 16), real1, v128.load(own, 48), imaginary1), 16)
    v128.store(target, differenceOf(v128.load(own, 32), real0, v128.load(own), imaginary0), 32)
    v128.store(target, differenceOf(v128.load(own, 48), real1, v128.load(own, 16), imaginary1), 48)
  }
  for (let i = 0; current && i < count; i++) {
    const polar = pairAt(fields, count, POLAR) + ((<usize>i) << 6)
    for (let at: usize = 0; at < 64; at += 16) {
      const target = injected + ((<usize>i) << 6) + at
      v128.store(
        target,
        plus(v128.load(target), splat(current, 2 * i + <i32>(at >> 5)), v128.load(polar + (at & 16), 32)),
      )
    }
  }
}

/** Stores wanted − injected, or zero where the weight is, and returns its weighted size. `at` is 16 × 0…3. */
function storeGap(wanted: usize, injected: usize, weights: usize, target: usize, at: usize): v128 {
  const weight = v128.load(weights + at)
  const gap = f64x2.sub(v128.load(wanted + at), v128.load(injected + at))
  const kept = v128.andnot(gap, f64x2.eq(weight, f64x2.splat(0)))
  v128.store(target + at, kept)
  return f64x2.abs(f64x2.mul(kept, weight))
}

/**
 * The larger of each two magnitudes, to six digits, or NaN if either is. Their upper halves are in the same order as
 * integers, whose maximum is one instruction.
 */
function larger(a: v128, b: v128): v128 {
  return i32x4.max_s(a, b)
}

/** Makes the mismatch the vector. `largest` gets each lane's largest weighted entry. */
export function findMismatch(count: i32, fields: usize, positions: Integers, vector: usize, largest: usize): void {
  const stride = (<usize>count) << 6
  let most0 = f64x2.splat(0)
  let most1 = most0
  for (let i = 0; i < count; i++) {
    const injected = pairAt(fields, count, INJECTED) + ((<usize>i) << 6)
    const wanted = injected + stride
    const weights = wanted + stride
    const target = vector + ((<usize>positions[i]) << 6)
    most0 = larger(most0, inline.always(storeGap(wanted, injected, weights, target, 0)))
    most1 = larger(most1, inline.always(storeGap(wanted, injected, weights, target, 16)))
    most0 = larger(most0, inline.always(storeGap(wanted, injected, weights, target, 32)))
    most1 = larger(most1, inline.always(storeGap(wanted, injected, weights, target, 48)))
  }
  v128.store(largest, most0)
  v128.store(largest, most1, 16)
}

/** Makes one lane's mismatch its part of the vector. */
export function findLaneMismatch(count: i32, fields: usize, lane: i32, positions: Integers, vector: usize): void {
  const injected = laneAt(fields, count, INJECTED, lane)
  const wanted = laneAt(fields, count, WANTED, lane)
  const weights = laneAt(fields, count, WEIGHT, lane)
  for (let i = 0; i < count; i++) {
    const target = vector + ((<usize>(8 * positions[i] + lane)) << 3)
    const gap = f64x2.sub(bothOf(wanted.at(8 * i)), bothOf(injected.at(8 * i)))
    const kept = v128.andnot(gap, f64x2.eq(bothOf(weights.at(8 * i)), f64x2.splat(0)))
    v128.store64_lane(target, kept, 0)
    v128.store64_lane(target, kept, 1, 32)
  }
}

/** One lane's two fields. */
function bothOf(at: usize): v128 {
  return v128.load64_lane(at, v128.load64_zero(at), 1, 32)
}

function add(target: usize, v: v128): void {
  v128.store(target, f64x2.add(v128.load(target), v))
}

/**
 * Adds share · Δ to the wanted power and to the mismatch r, with each island's Δ = −λ·r / λ·share, for the delivery
 * factors λ. `sums` has 64 bytes for each island, zero on entry.
 */
export function shareMismatch(
  count: i32,
  fields: usize,
  positions: Integers,
  vector: usize,
  delivery: usize,
  islands: Integers,
  sums: usize,
): void {
  const shares = pairAt(fields, count, SHARE)
  const wanted = pairAt(fields, count, WANTED)
  let islandCount = 0
  // A run of buses of one island is summed in registers.
  for (let i = 0; i < count;) {
    const island = islands[i]
    const sum = sums + ((<usize>island) << 6)
    let gap0 = v128.load(sum)
    let gap1 = v128.load(sum, 16)
    let share0 = v128.load(sum, 32)
    let share1 = v128.load(sum, 48)
    for (; i < count && islands[i] === island; i++) {
      const gap = vector + ((<usize>positions[i]) << 6)
      const byP = splat(delivery, 2 * positions[i])
      const byQ = splat(delivery, 2 * positions[i] + 1)
      gap0 = f64x2.add(gap0, sumOf(byP, v128.load(gap), byQ, v128.load(gap, 32)))
      gap1 = f64x2.add(gap1, sumOf(byP, v128.load(gap, 16), byQ, v128.load(gap, 48)))
      share0 = plus(share0, byP, v128.load(shares + ((<usize>i) << 6)))
      share1 = plus(share1, byP, v128.load(shares + ((<usize>i) << 6), 16))
    }
    v128.store(sum, gap0)
    v128.store(sum, gap1, 16)
    v128.store(sum, share0, 32)
    v128.store(sum, share1, 48)
    islandCount = max(islandCount, island + 1)
  }
  for (let island = 0; island < islandCount; island++) {
    const sum = changetype<Reals>(sums + ((<usize>island) << 6))
    for (let lane = 0; lane < 4; lane++) sum[lane] = sum[lane + 4] === 0 ? 0 : -sum[lane] / sum[lane + 4]
  }
  for (let i = 0; i < count; i++) {
    const at = (<usize>i) << 6
    if (!v128.any_true(v128.or(v128.load(shares + at), v128.load(shares + at, 16)))) continue
    const gap = vector + ((<usize>positions[i]) << 6)
    const sum = sums + ((<usize>islands[i]) << 6)
    const first = f64x2.mul(v128.load(shares + at), v128.load(sum))
    const second = f64x2.mul(v128.load(shares + at, 16), v128.load(sum, 16))
    inline.always(add(gap, first))
    inline.always(add(gap + 16, second))
    inline.always(add(wanted + at, first))
    inline.always(add(wanted + at + 16, second))
  }
}

/** Up to this turn, in radians, the series below are exact to rounding. Six halvings reach 1.9, which is past `LARGEST_EXACT_TURN`. */
const SMALL_TURN = 0.03
/** 1, 1/2!, 1/3!, and so on. Loading a constant is quicker than building it. */
const SERIES = memory.data<f64>([
  1,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  SMALL_TURN,
  8 * SMALL_TURN,
])

function cosine(turn: v128): v128 {
  const s = f64x2.mul(turn, turn)
  return minus(splat(SERIES, 0), s, minus(splat(SERIES, 1), s, minus(splat(SERIES, 3), s, splat(SERIES, 5))))
}

function sine(turn: v128): v128 {
  const s = f64x2.mul(turn, turn)
  return minus(turn, f64x2.mul(turn, s), minus(splat(SERIES, 2), s, minus(splat(SERIES, 4), s, splat(SERIES, 6))))
}

/** Moves two lanes of one bus by their `step`, whose turn has that cosine and sine. */
function moveBus(polar: usize, rectangular: usize, step: usize, cos: v128, sin: v128): void {
  const growth = v128.load(step, 32)
  const e = plus(v128.load(rectangular), growth, v128.load(rectangular))
  const f = plus(v128.load(rectangular, 32), growth, v128.load(rectangular, 32))
  v128.store(rectangular, differenceOf(e, cos, f, sin))
  v128.store(rectangular, sumOf(e, sin, f, cos), 32)
  v128.store(polar, f64x2.add(v128.load(polar), v128.load(step)))
  v128.store(polar, plus(v128.load(polar, 32), growth, v128.load(polar, 32)), 32)
}

/** The same for a large turn: it is halved so many times, and its rotation squared as often. */
function moveFar(polar: usize, rectangular: usize, step: usize, halvings: i32): void {
  const turn = f64x2.mul(v128.load(step), f64x2.splat(1.0 / <f64>(1 << halvings)))
  let cos = inline.always(cosine(turn))
  let sin = inline.always(sine(turn))
  for (; halvings > 0; halvings--) {
    const twiceSin = f64x2.add(sin, sin)
    const doubled = f64x2.mul(twiceSin, cos)
    cos = minus(splat(SERIES, 0), twiceSin, sin)
    sin = doubled
  }
  inline.always(moveBus(polar, rectangular, step, cos, sin))
}

/**
 * Takes the step in the vector: a turn of each angle and a relative growth of each magnitude. `largest` gets each
 * lane's largest of either.
 */
export function moveLanes(count: i32, fields: usize, positions: Integers, vector: usize, largest: usize): void {
  const apart = pairAt(0, count, RECTANGULAR - POLAR)
  let most0 = f64x2.splat(0)
  let most1 = most0
  for (let i = 0, polar = pairAt(fields, count, POLAR); i < count; i++, polar += 64) {
    const step = vector + ((<usize>positions[i]) << 6)
    const turn0 = v128.load(step)
    const turn1 = v128.load(step, 16)
    const size0 = f64x2.abs(turn0)
    const size1 = f64x2.abs(turn1)
    most0 = f64x2.pmax(most0, f64x2.pmax(size0, f64x2.abs(v128.load(step, 32))))
    most1 = f64x2.pmax(most1, f64x2.pmax(size1, f64x2.abs(v128.load(step, 48))))
    const size = f64x2.pmax(size0, size1)
    if (!v128.any_true(f64x2.gt(size, splat(SERIES, 7)))) {
      inline.always(moveBus(polar, polar + apart, step, inline.always(cosine(turn0)), inline.always(sine(turn0))))
      inline.always(
        moveBus(polar + 16, polar + apart + 16, step + 16, inline.always(cosine(turn1)), inline.always(sine(turn1))),
      )
    } else if (!v128.any_true(f64x2.gt(size, splat(SERIES, 8)))) {
      inline.always(moveFar(polar, polar + apart, step, 3))
      inline.always(moveFar(polar + 16, polar + apart + 16, step + 16, 3))
    } else {
      moveFar(polar, polar + apart, step, 6)
      moveFar(polar + 16, polar + apart + 16, step + 16, 6)
    }
  }
  v128.store(largest, most0)
  v128.store(largest, most1, 16)
}

/**
 * The first lane's blocks [∂P/∂θ, ∂Q/∂θ, V·∂P/∂V, V·∂Q/∂V], one for each entry of the matrix. With
 * s = Vi · conj(Yij Vj), an entry's is [Im s, −Re s, Re s, Im s]; the diagonal adds [−Im s, Re s, Re s, Im s] for each.
 */
export function differentiateInjections(
  count: i32,
  fields: usize,
  starts: Integers,
  columns: Integers,
  y: Reals,
  current: Reals,
  blocks: Reals,
): void {
  const voltage = laneAt(fields, count, POLAR, 4)
  const e = laneAt(fields, count, RECTANGULAR, 0)
  const f = laneAt(fields, count, RECTANGULAR, 4)
  for (let i = 0; i < count; i++) {
    let p = 0.0
    let q = 0.0
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const j = 8 * columns[k]
      const real = y[2 * k] * e[j] - y[2 * k + 1] * f[j]
      const imaginary = y[2 * k] * f[j] + y[2 * k + 1] * e[j]
      const sP = e[8 * i] * real + f[8 * i] * imaginary
      const sQ = f[8 * i] * real - e[8 * i] * imaginary
      blocks[4 * k] = sQ
      blocks[4 * k + 1] = -sP
      blocks[4 * k + 2] = sP
      blocks[4 * k + 3] = sQ
      p += sP
      q += sQ
    }
    const own = 4 * starts[i]
    blocks[own] = blocks[own] - q
    blocks[own + 1] = blocks[own + 1] + p
    blocks[own + 2] = blocks[own + 2] + p + current[2 * i] * voltage[8 * i]
    blocks[own + 3] = blocks[own + 3] + q + current[2 * i + 1] * voltage[8 * i]
  }
}

/** Copies the blocks into a factor. A role's bit 1 fixes the bus's angle and bit 2 its magnitude: a unit row and column. */
export function placeBlocks(
  count: i32,
  starts: Integers,
  columns: Integers,
  roles: Integers,
  blocks: Reals,
  addresses: Integers,
  values: Reals,
): void {
  for (let i = 0; i < count; i++) {
    const own = roles[i]
    for (let k = starts[i], end = starts[i + 1]; k < end; k++) {
      const other = roles[columns[k]]
      const unit: f64 = k === starts[i] ? 1 : 0
      const at = addresses[k]
      values[at] = select<f64>(unit, blocks[4 * k], (own | other) & 1)
      values[at + 1] = select<f64>(0, blocks[4 * k + 1], (own & 2) | (other & 1))
      values[at + 2] = select<f64>(0, blocks[4 * k + 2], (own & 1) | (other & 2))
      values[at + 3] = select<f64>(unit, blocks[4 * k + 3], (own | other) & 2)
    }
  }
}

/**
 * Each branch's angle difference, and |S| = |V| · |I| at its more loaded end; NaN unless it is `live` and its buses have an
 * `angle`. Returns the losses. A branch has the eight numbers of `writeAdmittances` in `y`.
 */
export function measureBranches(
  count: i32,
  fields: usize,
  busCount: i32,
  lane: i32,
  angle: Reals,
  ends: Integers,
  y: Reals,
  live: Integers,
  across: Reals,
  apparent: Reals,
): f64 {
  const e = laneAt(fields, busCount, RECTANGULAR, lane)
  let losses = f64x2.splat(0)
  for (let k = 0; k < count; k++) {
    const from = ends[2 * k]
    const to = ends[2 * k + 1]
    const difference = angle[from] - angle[to]
    if (!live[k] || isNaN(difference)) {
      across[k] = NaN
      apparent[k] = NaN
      continue
    }
    const near = e.at(8 * from)
    const far = e.at(8 * to)
    const eEnds = firsts(v128.load64_zero(near), v128.load64_zero(far))
    const fEnds = firsts(v128.load64_zero(near, 32), v128.load64_zero(far, 32))
    const at = y.at(8 * k)
    let real = differenceOf(v128.load(at), eEnds, v128.load(at, 16), fEnds)
    let imaginary = sumOf(v128.load(at), fEnds, v128.load(at, 16), eEnds)
    real = minus(plus(real, v128.load(at, 32), swapped(eEnds)), v128.load(at, 48), swapped(fEnds))
    imaginary = plus(plus(imaginary, v128.load(at, 32), swapped(fEnds)), v128.load(at, 48), swapped(eEnds))
    const p = sumOf(eEnds, real, fEnds, imaginary)
    const q = differenceOf(fEnds, real, eEnds, imaginary)
    const squares = sumOf(p, p, q, q)
    losses = f64x2.add(losses, p)
    apparent[k] = f64x2.extract_lane(f64x2.sqrt(f64x2.pmax(squares, swapped(squares))), 0)
    across[k] = difference
  }
  return total(losses)
}
