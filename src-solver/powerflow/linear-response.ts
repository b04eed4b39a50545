import { LANES, slotOf } from '../linalg/block-lu.ts'
import type { Anchor } from './anchor.ts'
import { termsOf, type Circuit } from './circuit.ts'
import { ROLE } from './controls.ts'
import { emptyQuantities, layoutOf, type Quantities } from './flow-state.ts'
import { differentiateTerm } from './jacobian.ts'
import { powerOf } from './lanes.ts'
import type { Disturbance } from './setup.ts'

/** The first-order change of a power flow's quantities. Those that are out of service or dead do not change. */
export interface LinearChange extends Quantities {
  angleRad: Float64Array
}

/** A sparse matrix as triplets, with room for as many as it can come to have. */
class Triplets {
  count = 0
  readonly rows: Int32Array
  readonly columns: Int32Array
  readonly values: Float64Array

  constructor({ arena }: Circuit, room: number) {
    this.rows = arena.integers(room)
    this.columns = arena.integers(room)
    this.values = arena.reals(room)
  }

  add(row: number, column: number, value: number): void {
    if (!value) return
    this.rows[this.count] = row
    this.columns[this.count] = column
    this.values[this.count++] = value
  }
}

/**
 * The linear response of an anchored power flow to disturbances, and its transpose. With r the change of the scheduled
 * power, each sharing island's Δ = −λ·r / λ·share, the step is x = A⁻¹ (r + share · Δ), and the quantities change by
 * M (x, r, Δ). The columns of M are those three lists, end to end; x and r have two entries at each bus's position.
 */
export class LinearResponse {
  private readonly circuit: Circuit
  private readonly anchor: Anchor
  private readonly measure: Triplets
  private readonly change: LinearChange
  private readonly disturbance: Disturbance
  /** For each lane (x, r, Δ), and the change of each unit's schedule. */
  private readonly causes: { all: Float64Array; generatorP: Float64Array }[]
  /** λ · share of each sharing island, by its place. */
  private delivered: number[] = []
  private sharers: number[] = []
  /** The entries of the right-hand side that A has no equation for. */
  private unused: number[] = []

  constructor(circuit: Circuit, anchor: Anchor) {
    const { arena, size, starts, sources, network } = circuit
    const unitCount = network.generators.length
    const rowsOfSources = sources.reduce((sum, { bus }) => sum + starts[bus + 1] - starts[bus] + 1, 0)
    this.circuit = circuit
    this.anchor = anchor
    this.measure = new Triplets(circuit, size + 6 * network.branches.length + 6 * rowsOfSources)
    this.change = { ...emptyQuantities(circuit), angleRad: arena.reals(size) }
    this.disturbance = {
      loadP: new Float64Array(size),
      loadQ: new Float64Array(size),
      generatorP: new Float64Array(unitCount),
    }
    this.causes = Array.from({ length: LANES }, () => ({
      all: arena.reals(4 * size + unitCount + 1),
      generatorP: new Float64Array(unitCount),
    }))
  }

  /** To be called when the anchor has moved. */
  rebuild(): void {
    const { size, positions } = this.circuit
    const { setup, jacobian } = this.anchor
    const { role, share, sharing } = setup.controls
    this.delivered = [1, ...sharing.map(() => 0)]
    this.sharers = []
    this.unused = []
    for (let i = 0; i < size; i++) {
      if (role[i] & ROLE.fixedAngle) this.unused.push(2 * positions[i])
      if (role[i] & ROLE.fixedVoltage) this.unused.push(2 * positions[i] + 1)
      if (!share[i]) continue
      this.sharers.push(i)
      this.delivered[jacobian.islands[i]] += jacobian.delivery[2 * positions[i]] * share[i]
    }
    this.measure.count = 0
    this.measureNetwork()
    this.measureSources()
  }

  /** `fill` is given a disturbance at zero. `visit` is called in order, with arrays that the next call uses again. */
  each(
    count: number,
    fill: (index: number, disturbance: Disturbance) => void,
    visit: (index: number, change: LinearChange) => void,
  ): void {
    for (let first = 0; first < count; first += LANES) {
      const used = Math.min(LANES, count - first)
      for (let lane = 0; lane < used; lane++) {
        for (const values of Object.values(this.disturbance)) values.fill(0)
        fill(first + lane, this.disturbance)
        this.load(lane)
      }
      this.anchor.jacobian.lu.solve()
      for (let lane = 0; lane < used; lane++) visit(first + lane, this.read(lane))
    }
  }

  /**
   * The derivatives of Σ weights · quantities, by each bus's load and by each unit's scheduled P: one transposed solve.
   * `weights` is laid out as `values`.
   */
  gradient(weights: ArrayLike<number>): Disturbance {
    const { arena, size, positions, network } = this.circuit
    const { jacobian, setup } = this.anchor
    const { lu, delivery, islands } = jacobian
    const { count, rows, columns, values } = this.measure
    const { all } = this.causes[0]
    this.change.values.set(weights)
    arena.kernel.fill(all.length, all, 0)
    arena.kernel.accumulate(count, all, columns, 1, values, this.change.values, rows)
    lu.adjoint.set(all.subarray(0, 2 * size))
    lu.solveTransposed()
    for (const at of this.unused) lu.adjoint[at] = 0
    const byImbalance = all.subarray(4 * size)
    for (const bus of this.sharers)
      byImbalance[islands[bus]] += lu.adjoint[2 * positions[bus]] * setup.controls.share[bus]
    const loadP = new Float64Array(size)
    const loadQ = new Float64Array(size)
    for (let i = 0; i < size; i++) {
      const at = 2 * positions[i]
      const shared = this.sharers.length && byImbalance[islands[i]] / this.delivered[islands[i]]
      loadP[i] = shared * delivery[at] - lu.adjoint[at] - all[2 * size + at]
      loadQ[i] = shared * delivery[at + 1] - lu.adjoint[at + 1] - all[2 * size + at + 1]
    }
    const first = layoutOf(network).generatorP
    const generatorP = Float64Array.from(
      network.generators,
      ({ bus }, g) => setup.runs[g] * (weights[first + g] - loadP[bus]),
    )
    return { loadP, loadQ, generatorP }
  }

  private load(lane: number): void {
    const { size, positions, sources } = this.circuit
    const { jacobian, setup } = this.anchor
    const { lu, delivery, islands } = jacobian
    const { loadP, loadQ, generatorP } = this.disturbance
    const cause = this.causes[lane]
    const { all } = cause
    const { vector } = lu
    for (let g = 0; g < generatorP.length; g++)
      loadP[sources[g].bus] -= cause.generatorP[g] = setup.runs[g] * generatorP[g]
    const imbalance = all.subarray(4 * size).fill(0)
    for (let i = 0; i < size; i++) {
      const at = 2 * positions[i]
      vector[LANES * at + lane] = all[2 * size + at] = -loadP[i]
      vector[LANES * (at + 1) + lane] = all[2 * size + at + 1] = -loadQ[i]
      imbalance[islands[i]] += delivery[at] * loadP[i] + delivery[at + 1] * loadQ[i]
    }
    this.delivered.forEach((delivered, island) => (imbalance[island] /= delivered))
    for (const bus of this.sharers)
      vector[slotOf(positions[bus], lane)] += setup.controls.share[bus] * imbalance[islands[bus]]
    for (const at of this.unused) vector[LANES * at + lane] = 0
  }

  private read(lane: number): LinearChange {
    const { arena, size, positions } = this.circuit
    const { change } = this
    const { count, rows, columns, values } = this.measure
    const { all, generatorP } = this.causes[lane]
    arena.kernel.takeLane(2 * size, this.anchor.jacobian.lu.vector, LANES, lane, all)
    arena.kernel.fill(change.values.length, change.values, 0)
    change.generatorP.set(generatorP)
    arena.kernel.accumulate(count, change.values, rows, 1, values, all, columns)
    for (let i = 0; i < size; i++) change.angleRad[i] = all[2 * positions[i]]
    return change
  }

  /** Adds a row's derivatives by a bus's angle and magnitude, where they are free. */
  private addStep(row: number, bus: number, byAngle: number, byVoltage: number): void {
    const role = this.anchor.setup.controls.role[bus]
    if (!(role & ROLE.fixedAngle)) this.measure.add(row, 2 * this.circuit.positions[bus], byAngle)
    if (!(role & ROLE.fixedVoltage)) this.measure.add(row, 2 * this.circuit.positions[bus] + 1, byVoltage)
  }

  /** d|S| = (P dP + Q dQ) / |S|, at the end that is more loaded at the anchor. */
  private measureNetwork(): void {
    const { size, network, inService } = this.circuit
    const { snapshot, setup } = this.anchor
    const at = layoutOf(network)
    const live = inService.slice()
    for (const k of setup.closed) live[k] = 1
    for (const k of setup.opened) live[k] = 0
    for (let i = 0; i < size; i++) this.addStep(i, i, 0, snapshot.voltage[i])
    network.branches.forEach((branch, k) => {
      if (!live[k]) return
      const terms = termsOf(branch)
      const powers = terms.map((term) => powerOf(term, snapshot))
      const flows = [0, 2].map((t) => ({ p: powers[t].p + powers[t + 1].p, q: powers[t].q + powers[t + 1].q }))
      const sizes = flows.map(({ p, q }) => Math.sqrt(p * p + q * q))
      const end = +(sizes[1] > sizes[0])
      const { p, q } = flows[end]
      const slopes = [0, 0, 0, 0]
      for (const t of [2 * end, 2 * end + 1]) {
        differentiateTerm(terms[t], powers[t], (_bus, other, block) => {
          const side = other === branch.from ? 0 : 2
          slopes[side] += (p * block[0] + q * block[1]) / sizes[end]
          slopes[side + 1] += (p * block[2] + q * block[3]) / sizes[end]
        })
      }
      this.addStep(at.angleAcross + k, branch.from, 1, 0)
      this.addStep(at.angleAcross + k, branch.to, -1, 0)
      this.addStep(at.apparent + k, branch.from, slopes[0], slopes[1])
      this.addStep(at.apparent + k, branch.to, slopes[2], slopes[3])
    })
  }

  private measureSources(): void {
    const { circuit, measure } = this
    const { size, starts, columns, positions, network } = circuit
    const { jacobian, setup } = this.anchor
    const { blocks, islands } = jacobian
    const { role, share, takeP, regulators } = setup.controls
    const at = layoutOf(network)
    /** A part of the bus's injection of P (0) or Q (1) above its schedule. */
    const addExtra = (row: number, bus: number, power: number, part: number): void => {
      for (let k = starts[bus]; k < starts[bus + 1]; k++) {
        this.addStep(row, columns[k], part * blocks[4 * k + power], part * blocks[4 * k + 2 + power])
      }
      measure.add(row, 2 * size + 2 * positions[bus] + power, -part)
    }
    network.generators.forEach(({ bus }, g) => {
      if (role[bus] & ROLE.slack) addExtra(at.generatorP + g, bus, 0, takeP[g])
      else measure.add(at.generatorP + g, 4 * size + islands[bus], takeP[g] * share[bus])
    })
    for (const { bus, sources, shares, atLimit } of regulators) {
      if (atLimit) continue
      addExtra(at.busQ + bus, bus, 1, 1)
      sources.forEach((s, k) => s < network.generators.length && addExtra(at.generatorQ + s, bus, 1, shares[k]))
    }
  }
}
