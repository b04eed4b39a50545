import { MAX_UPDATED_NODES, type LowRankUpdate } from '../linalg/low-rank-update.ts'
import type { Voltages } from '../network/branch-flow.ts'
import type { Circuit } from './circuit.ts'
import { ROLE, type Controls } from './controls.ts'
import { differentiateChanges, Jacobian } from './jacobian.ts'
import { emptySnapshot, type Snapshot } from './lanes.ts'
import type { Newton } from './newton.ts'
import { isRemote, type Regulator } from './regulators.ts'
import type { Setup } from './setup.ts'

const FIXED = ROLE.fixedAngle | ROLE.fixedVoltage

/** A block of derivatives, at the places of two buses in a list. */
interface Change {
  row: number
  column: number
  block: number[]
}

/** A point with its factorised Jacobian, from which nearby power flows and linear responses are found. */
export class Anchor {
  readonly jacobian: Jacobian
  readonly snapshot: Snapshot
  readonly voltages: Voltages
  setup!: Setup
  singular = false
  private readonly circuit: Circuit

  constructor(circuit: Circuit) {
    this.circuit = circuit
    this.jacobian = new Jacobian(circuit)
    this.snapshot = emptySnapshot(circuit)
    this.voltages = { voltagePu: this.snapshot.voltage, angleRad: this.snapshot.angle }
  }

  moveTo(setup: Setup, voltages: Voltages, newton: Newton): void {
    const { lanes } = newton
    this.setup = setup
    lanes.pose(0, setup)
    lanes.setVoltages(0, voltages)
    lanes.save(this.snapshot)
    this.singular = this.jacobian.factor(lanes).singular
  }

  /** Makes `update` turn the anchor's Jacobian into that of a setup. False if they differ by more than a low rank. */
  adapt(update: LowRankUpdate, setup: Setup): boolean {
    const { controls } = setup
    const before = this.setup.controls
    update.clear()
    if (this.singular || controls.sharing.some((reference) => !before.sharing.includes(reference))) return false
    const buses: number[] = []
    const place = (bus: number): number => (buses.includes(bus) ? buses.indexOf(bus) : buses.push(bus) - 1)
    const changes: Change[] = []
    if (setup.terms !== this.setup.terms) {
      differentiateChanges(setup, this.snapshot, 1, (bus, other, block) => {
        if (!(controls.role[bus] & ROLE.dead)) changes.push({ row: place(bus), column: place(other), block })
      })
    }
    const isSameAtPlants = controls.regulators === before.regulators
    const gains = isSameAtPlants ? [] : this.changedGains(controls, place)
    if (!isSameAtPlants) this.placeChangedRoles(controls, place)
    if (!buses.length) return true
    if (buses.length > MAX_UPDATED_NODES) return false

    const size = 2 * buses.length
    const change = update.change.fill(0, 0, size * size)
    const add = ({ row, column, block }: Change): void => {
      for (let k = 0; k < 4; k++) change[size * (2 * row + (k & 1)) + 2 * column + (k >> 1)] += block[k]
    }
    changes.forEach(add)
    this.mask(change, buses, controls)
    gains.forEach(add)
    return !update.set(buses.map((bus) => this.circuit.positions[bus])).singular
  }

  /** A bus that frees or fixes something changes its row and column, so its neighbours are placed too. */
  private placeChangedRoles({ role }: Controls, place: (bus: number) => number): void {
    const { plants, starts, columns } = this.circuit
    const before = this.setup.controls.role
    plants.forEach(({ bus }) => {
      if (!((role[bus] ^ before[bus]) & FIXED) || role[bus] & ROLE.dead) return
      for (let k = starts[bus]; k < starts[bus + 1]; k++) place(columns[k])
    })
  }

  private changedGains({ regulators }: Controls, place: (bus: number) => number): Change[] {
    if (!this.circuit.regulatesRemotely) return []
    const onlyIn = (these: Regulator[], others: Regulator[], sign: number): Change[] => {
      const shared = new Set(others)
      return these
        .filter((regulator) => isRemote(regulator) && !shared.has(regulator))
        .map(({ bus, regulatedBus, gain, setVoltage }) => ({
          row: place(bus),
          column: place(regulatedBus),
          block: [0, 0, 0, sign * gain * setVoltage],
        }))
    }
    const before = this.setup.controls.regulators
    return [...onlyIn(regulators, before, 1), ...onlyIn(before, regulators, -1)]
  }

  /**
   * Turns a change of the derivatives into that of the Jacobian, in which what is fixed has a unit row and column. The
   * rows of dead buses stay as they were: nothing depends on them, and they keep the matrix regular.
   */
  private mask(change: Float64Array, buses: number[], { role }: Controls): void {
    const { blocks } = this.jacobian
    const before = this.setup.controls.role
    const size = 2 * buses.length
    for (let row = 0; row < size; row++) {
      const bus = buses[row >> 1]
      if (role[bus] & ROLE.dead) continue
      for (let column = 0; column < size; column++) {
        const other = buses[column >> 1]
        const entry = this.circuit.entryOf(bus, other)
        const derivative = entry < 0 ? 0 : blocks[4 * entry + 2 * (column & 1) + (row & 1)]
        const isFixed = (role[bus] & (1 << (row & 1))) | (role[other] & (1 << (column & 1)))
        const wasFixed = (before[bus] & (1 << (row & 1))) | (before[other] & (1 << (column & 1)))
        const unit = +(row === column)
        const at = size * row + column
        change[at] = (isFixed ? unit : derivative + change[at]) - (wasFixed ? unit : derivative)
      }
    }
  }
}
