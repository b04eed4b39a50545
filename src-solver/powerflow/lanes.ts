import { LANES, slotOf } from '../linalg/block-lu.ts'
import type { Voltages } from '../network/branch-flow.ts'
import { STIFF_ADMITTANCE_PU, type Circuit, type Term } from './circuit.ts'
import { ROLE, type Controls } from './controls.ts'
import { REMOTE_GAIN_PU, type Regulator } from './regulators.ts'
import { otherQ, type Setup } from './setup.ts'

/** A lane's voltages, in polar form and as e + jf, and the power that they send into the circuit. */
const VOLTAGE_FIELDS = ['angle', 'voltage', 'e', 'f'] as const
const POINT_FIELDS = [...VOLTAGE_FIELDS, 'p', 'q'] as const
const SAVED_FIELDS = [...POINT_FIELDS, 'wantedP', 'wantedQ'] as const
/** In the kernel's order. Each two lie side by side. */
const FIELDS = [...SAVED_FIELDS, 'weightP', 'weightQ', 'share'] as const
type Field = (typeof FIELDS)[number]

/** Bus i of a lane is at STRIDE × i + lane of each field. */
export const STRIDE = 2 * LANES

export type Snapshot = Record<(typeof SAVED_FIELDS)[number], Float64Array>

/** Its fields lie end to end. */
export function emptySnapshot({ arena, size }: Circuit): Snapshot {
  const all = arena.reals(SAVED_FIELDS.length * size)
  return Object.fromEntries(SAVED_FIELDS.map((name, k) => [name, all.subarray(k * size, (k + 1) * size)])) as Snapshot
}

/** What a lane was last posed with: its controls, and those of their regulators that are remote or at a limit. */
interface Posed {
  controls?: Controls
  remote: Regulator[]
  limited: Regulator[]
}

/** The power that a term takes from its bus. `stride` is the distance between buses in `e` and `f`. */
export function powerOf(
  { bus, other, g, b }: Term,
  { e, f }: Snapshot,
  stride = 1,
  lane = 0,
): { p: number; q: number } {
  const i = stride * bus + lane
  const j = stride * other + lane
  const real = g * e[j] - b * f[j]
  const imaginary = g * f[j] + b * e[j]
  return { p: e[i] * real + f[i] * imaginary, q: f[i] * real - e[i] * imaginary }
}

/** Several power flows of one circuit side by side, for the kernel's SIMD. */
export class Lanes {
  readonly all: Float64Array
  readonly field: Record<Field, Float64Array>
  /** Each lane's equations; none while it is idle. */
  readonly setups: (Setup | undefined)[] = Array.from({ length: LANES }, () => undefined)
  /** For each lane, its largest weighted mismatch and the largest entry of its last step. */
  readonly mismatch: Float64Array
  readonly lastStep: Float64Array
  private readonly circuit: Circuit
  private readonly posed: Posed[] = this.setups.map(() => ({ remote: [], limited: [] }))
  /** For a lane that was last given its wanted power by `restore`, the snapshot's setup. */
  private readonly savedWants: (Setup | undefined)[] = this.setups.map(() => undefined)
  private readonly first: Float64Array
  private readonly second: Float64Array

  constructor(circuit: Circuit) {
    const { arena, size } = circuit
    const length = STRIDE * size
    this.circuit = circuit
    this.all = arena.reals(Math.ceil(FIELDS.length / 2) * length)
    const views = FIELDS.map((name, k) => [name, this.all.subarray((k >> 1) * length + (k & 1) * LANES)])
    this.field = Object.fromEntries(views)
    this.mismatch = arena.reals(LANES)
    this.lastStep = arena.reals(LANES)
    this.first = arena.reals(size)
    this.second = arena.reals(size)
  }

  /** Leaves the lane's injections out of date. */
  setVoltages(lane: number, { voltagePu, angleRad }: Voltages): void {
    const { angle, voltage, e, f } = this.field
    for (let i = 0, at = lane; i < voltagePu.length; i++, at += STRIDE) {
      angle[at] = angleRad[i]
      voltage[at] = voltagePu[i]
      e[at] = voltagePu[i] * Math.cos(angleRad[i])
      f[at] = voltagePu[i] * Math.sin(angleRad[i])
    }
  }

  voltagesOf(lane: number): { voltagePu: Float64Array; angleRad: Float64Array } {
    this.take('voltage', lane, this.first)
    this.take('angle', lane, this.second)
    return { voltagePu: this.first.slice(), angleRad: this.second.slice() }
  }

  /** Puts the buses that the lane's regulators hold at their set points. If that moves any, its injections are out of date. */
  holdSetPoints(lane: number): boolean {
    const { voltage, e, f } = this.field
    let moved = false
    const { regulators } = this.setups[lane]!.controls
    for (let k = 0; k < regulators.length; k++) {
      const { regulatedBus, setVoltage, atLimit } = regulators[k]
      const at = STRIDE * regulatedBus + lane
      if (atLimit || voltage[at] === setVoltage) continue
      moved = true
      e[at] *= setVoltage / voltage[at]
      f[at] *= setVoltage / voltage[at]
      voltage[at] = setVoltage
    }
    return moved
  }

  /** Keeps the voltages of the first lane, with their injections into the unchanged circuit, and its setup's schedule. */
  save(snapshot: Snapshot): void {
    this.injectIntoCircuit()
    for (const name of POINT_FIELDS) this.take(name, 0, snapshot[name])
    snapshot.wantedP.set(this.setups[0]!.scheduledP)
    snapshot.wantedQ.set(this.setups[0]!.scheduledQ)
  }

  /**
   * Poses a lane, starts it from the snapshot of the setup `saved`, and puts its mismatch in `vector`. Returns false if it
   * has none yet, because `holdSetPoints` moved a bus.
   */
  restore(lane: number, setup: Setup, snapshot: Snapshot, saved: Setup, vector: Float64Array): boolean {
    const { arena, size, positions } = this.circuit
    const keepsSchedule = setup.scheduledP === saved.scheduledP
    const keepsRegulators = setup.controls.regulators === saved.controls.regulators
    const { remote, limited, controls } = this.posed[lane]
    // Regulators and a shared imbalance change what a lane wants.
    const isIntact = this.savedWants[lane] === saved && !remote.length && !limited.length && !controls!.sharing.length
    const isLocal = keepsSchedule && keepsRegulators && isIntact && !saved.terms.length && !saved.currents.length
    const fields = isLocal ? VOLTAGE_FIELDS : keepsSchedule ? SAVED_FIELDS : POINT_FIELDS
    arena.kernel.restoreLane(size, this.all, lane, snapshot.angle, fields.length / 2)
    if (keepsSchedule) this.control(lane, setup)
    else this.pose(lane, setup)
    if (keepsSchedule) this.savedWants[lane] = saved
    if (isLocal) this.findLocalMismatch(lane, vector)
    else {
      this.adjust(lane)
      if (!keepsRegulators && this.holdSetPoints(lane)) return false
      arena.kernel.findLaneMismatch(size, this.all, lane, positions, vector)
    }
    return true
  }

  /** What `restore` does next then depends on no earlier flow, even in its rounding. */
  forgetSnapshot(): void {
    this.savedWants.fill(undefined)
  }

  pose(lane: number, setup: Setup): void {
    this.savedWants[lane] = undefined
    this.first.set(setup.scheduledP)
    this.second.set(setup.scheduledQ)
    this.put('wantedP', lane, this.first)
    this.put('wantedQ', lane, this.second)
    this.control(lane, setup)
  }

  inject(): void {
    this.injectIntoCircuit()
    for (let lane = 0; lane < LANES; lane++) if (this.setups[lane]) this.adjust(lane)
  }

  findMismatch(vector: Float64Array): void {
    const { arena, size, positions } = this.circuit
    arena.kernel.findMismatch(size, this.all, positions, vector, this.mismatch)
  }

  /** Leaves the injections out of date. */
  move(step: Float64Array): void {
    const { arena, size, positions } = this.circuit
    arena.kernel.moveLanes(size, this.all, positions, step, this.lastStep)
  }

  take(name: Field, lane: number, target: Float64Array): void {
    this.circuit.arena.kernel.takeLane(this.circuit.size, this.field[name], STRIDE, lane, target)
  }

  private put(name: Field, lane: number, source: Float64Array): void {
    this.circuit.arena.kernel.putLane(this.circuit.size, this.field[name], STRIDE, lane, source)
  }

  private injectIntoCircuit(): void {
    const { arena, size, byLength, starts, columns, y, current, drawsCurrent } = this.circuit
    arena.kernel.injectLanes(size, this.all, byLength, starts, columns, y, drawsCurrent ? current : 0)
  }

  /**
   * Of a lane that differs from the snapshot by its terms alone. What the snapshot itself leaves, which is under the
   * tolerance, waits for the second step.
   */
  private findLocalMismatch(lane: number, vector: Float64Array): void {
    const { arena, size, positions } = this.circuit
    const { weightP, weightQ } = this.field
    arena.kernel.clearLane(2 * size, vector, LANES, lane)
    for (const term of this.setups[lane]!.terms) {
      const { p, q } = powerOf(term, this.field, STRIDE, lane)
      const at = slotOf(positions[term.bus], lane)
      if (weightP[STRIDE * term.bus + lane]) vector[at] -= p
      if (weightQ[STRIDE * term.bus + lane]) vector[at + LANES] -= q
    }
  }

  /** The part of `pose` that is not the schedule. */
  private control(lane: number, setup: Setup): void {
    this.setups[lane] = setup
    if (this.posed[lane].controls !== setup.controls) this.weigh(lane, setup.controls)
    for (const regulator of this.posed[lane].limited) {
      const limit = regulator.atLimit > 0 ? regulator.qMax : regulator.qMin
      this.field.wantedQ[STRIDE * regulator.bus + lane] = otherQ(setup, regulator) + limit
    }
  }

  /**
   * Sets each bus's share, and what its P and Q mismatches count for against the tolerance: nothing, where that power is
   * free. Controls differ only at plants and at dead buses.
   */
  private weigh(lane: number, controls: Controls): void {
    const { weight, leastWeight, plants } = this.circuit
    const { weightP, weightQ, share } = this.field
    const { role, regulators } = controls
    const before = this.posed[lane].controls
    if (!before) for (const name of ['weightP', 'weightQ'] as const) this.put(name, lane, weight)
    for (const bus of before?.dead ?? []) weightP[STRIDE * bus + lane] = weightQ[STRIDE * bus + lane] = weight[bus]
    const isSameAtPlants = before?.regulators === regulators
    for (let k = 0; k < plants.length && !isSameAtPlants; k++) {
      const { bus } = plants[k]
      weightP[STRIDE * bus + lane] = role[bus] & ROLE.slack ? 0 : weight[bus]
      weightQ[STRIDE * bus + lane] = role[bus] & ROLE.fixedVoltage ? 0 : weight[bus]
      share[STRIDE * bus + lane] = controls.share[bus]
    }
    for (const bus of controls.dead) weightP[STRIDE * bus + lane] = weightQ[STRIDE * bus + lane] = 0
    for (const reference of controls.sharing) weightP[STRIDE * reference + lane] = leastWeight
    if (isSameAtPlants) return void (this.posed[lane].controls = controls)
    const posed: Posed = (this.posed[lane] = { controls, remote: [], limited: [] })
    for (let k = 0; k < regulators.length; k++) {
      const regulator = regulators[k]
      if (regulator.atLimit) posed.limited.push(regulator)
      else if (regulator.gain) {
        const at = STRIDE * regulator.bus + lane
        weightQ[at] = Math.min(weightQ[at], STIFF_ADMITTANCE_PU / REMOTE_GAIN_PU)
        posed.remote.push(regulator)
      }
    }
  }

  /** Adds what the lane's setup changes in the circuit, and the Q that its remote regulators answer with. */
  private adjust(lane: number): void {
    const setup = this.setups[lane]!
    const { voltage, p, q, wantedQ } = this.field
    for (let k = 0; k < setup.terms.length; k++) {
      const term = setup.terms[k]
      const power = powerOf(term, this.field, STRIDE, lane)
      p[STRIDE * term.bus + lane] += power.p
      q[STRIDE * term.bus + lane] += power.q
    }
    if (!setup.currents.length && !this.posed[lane].remote.length) return
    for (const change of setup.currents) {
      const at = STRIDE * change.bus + lane
      p[at] += change.p * voltage[at]
      q[at] += change.q * voltage[at]
    }
    for (const regulator of this.posed[lane].remote) {
      const error = regulator.setVoltage - voltage[STRIDE * regulator.regulatedBus + lane]
      wantedQ[STRIDE * regulator.bus + lane] = otherQ(setup, regulator) + regulator.gain * error
    }
  }
}
