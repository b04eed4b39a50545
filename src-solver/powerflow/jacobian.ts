import { BlockLu, LANES, slotOf } from '../linalg/block-lu.ts'
import type { Circuit, Term } from './circuit.ts'
import { ROLE } from './controls.ts'
import { powerOf, STRIDE, type Lanes, type Snapshot } from './lanes.ts'
import type { Setup } from './setup.ts'

/** Takes the block [∂P/∂θ, ∂Q/∂θ, V·∂P/∂V, V·∂Q/∂V] of one bus's power by another's voltage. */
export type BlockVisitor = (bus: number, other: number, block: number[]) => void

/** The derivatives of a term's power, by its own bus and by the other. */
export function differentiateTerm(term: Term, { p, q }: { p: number; q: number }, visit: BlockVisitor): void {
  visit(term.bus, term.bus, [-q, p, p, q])
  visit(term.bus, term.other, [q, -p, p, q])
}

/** The derivatives of what a setup changes in the circuit. `stride` is the distance between buses in `at`. */
export function differentiateChanges(
  { terms, currents }: Setup,
  at: Snapshot,
  stride: number,
  visit: BlockVisitor,
): void {
  for (const term of terms) differentiateTerm(term, powerOf(term, at, stride), visit)
  for (const { bus, p, q } of currents)
    visit(bus, bus, [0, 0, p * at.voltage[stride * bus], q * at.voltage[stride * bus]])
}

/**
 * The factorised Jacobian A, by angles and by the logarithms of magnitudes. What a bus holds fixed has a unit row and
 * column. A shared imbalance Δ is no part of A: with delivery factors λ, the mismatch r + share · Δ can be met only if
 * λ · (r + share · Δ) = 0, which gives Δ before each solve.
 */
export class Jacobian {
  readonly lu: BlockLu
  /** The derivatives of the injections, for each entry of the circuit's matrix. */
  readonly blocks: Float64Array
  /** λ, by P and by Q, at each bus's position: the power that its reference gives for one more unit of load there. */
  readonly delivery: Float64Array
  /** For each bus, the place of its island in `sharing`, counted from 1; or 0. */
  readonly islands: Int32Array
  factorisations = 0
  private sharing: number[] = []
  private readonly circuit: Circuit
  private readonly addresses: Int32Array
  private readonly role: Int32Array
  private readonly sums: Float64Array

  constructor(circuit: Circuit) {
    const { arena, size, starts, columns, positions, pattern, sources } = circuit
    this.circuit = circuit
    this.lu = new BlockLu(pattern)
    this.blocks = arena.reals(4 * columns.length)
    this.delivery = arena.reals(2 * size)
    this.islands = arena.integers(size)
    this.role = arena.integers(size)
    this.sums = arena.reals(2 * LANES * (sources.length + 1))
    this.addresses = arena.integers(columns.length)
    arena.kernel.findBlockAddresses(size, starts, columns, positions, pattern.table, this.addresses)
  }

  /** At the voltages and for the setup of the first lane. */
  factor(lanes: Lanes): { singular: boolean } {
    const { circuit, lu, blocks } = this
    const { arena, size, starts, columns, y, current } = circuit
    const setup = lanes.setups[0]!
    const { role, regulators, sharing, referenceOf } = setup.controls
    this.factorisations++
    arena.kernel.differentiateInjections(size, lanes.all, starts, columns, y, current, blocks)
    differentiateChanges(setup, lanes.field, STRIDE, (bus, other, block) => {
      const at = 4 * circuit.entryOf(bus, other)
      block.forEach((value, k) => (blocks[at + k] += value))
    })
    this.role.set(role)
    arena.kernel.fill(lu.values.length, lu.values, 0)
    arena.kernel.placeBlocks(size, starts, columns, this.role, blocks, this.addresses, lu.values)
    for (const { bus, regulatedBus, setVoltage, gain, atLimit } of regulators) {
      if (gain && !atLimit) lu.values[this.addresses[circuit.entryOf(bus, regulatedBus)] + 3] += gain * setVoltage
    }
    this.sharing = sharing
    const outcome = lu.factor()
    this.islands.fill(0)
    if (!sharing.length) return outcome
    this.findDelivery()
    const places = new Int32Array(size)
    sharing.forEach((reference, k) => (places[reference] = k + 1))
    for (let i = 0; i < size; i++) this.islands[i] = referenceOf[i] < 0 ? 0 : places[referenceOf[i]]
    return outcome
  }

  /** λ = −A⁻ᵀ ∇(the references' P), and 1 at the references. */
  findDelivery(): void {
    const { size, starts, columns, positions } = this.circuit
    const { lu, role, blocks } = this
    const references: number[] = []
    for (let i = 0; i < size; i++) if ((role[i] & (ROLE.fixedAngle | ROLE.dead)) === ROLE.fixedAngle) references.push(i)
    lu.adjoint.fill(0)
    for (const bus of references) {
      for (let k = starts[bus]; k < starts[bus + 1]; k++) {
        const other = columns[k]
        if (!(role[other] & ROLE.fixedAngle)) lu.adjoint[2 * positions[other]] -= blocks[4 * k]
        if (!(role[other] & ROLE.fixedVoltage)) lu.adjoint[2 * positions[other] + 1] -= blocks[4 * k + 2]
      }
    }
    lu.solveTransposed()
    this.delivery.set(lu.adjoint)
    for (const bus of references) this.delivery[2 * positions[bus]] = 1
  }

  /** Turns the mismatch in `lu.vector` into Newton's step, and adds each imbalance to the power that the lanes want. */
  solve(lanes: Lanes, between?: () => void): void {
    const { arena, size, positions } = this.circuit
    const { lu, sharing, sums } = this
    if (sharing.length) {
      sums.fill(0, 0, 2 * LANES * (sharing.length + 1))
      arena.kernel.shareMismatch(size, lanes.all, positions, lu.vector, this.delivery, this.islands, sums)
      for (const bus of sharing) lu.vector.fill(0, slotOf(positions[bus], 0), slotOf(positions[bus], LANES))
    }
    lu.solve(between)
  }
}
