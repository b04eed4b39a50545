import type { Network } from '../network/network.ts'
import type { Circuit } from './circuit.ts'
import { STRIDE, type Lanes } from './lanes.ts'
import type { Setup } from './setup.ts'

/**
 * The quantities that have limits, per unit and in radians: one flat vector, and a view of each kind. By bus: the
 * voltage and `busQ`, the reactive power of its units and DC terminals together. By branch: θf − θt, and |S| at its
 * more loaded end. By unit: P and Q. What is out of service or dead has NaN.
 */
export type Quantities = Record<Quantity | 'values', Float64Array>
export type Quantity = 'voltagePu' | 'angleAcross' | 'apparent' | 'generatorP' | 'generatorQ' | 'busQ'

/** Where each kind starts in the flat vector, and where that ends. */
export function layoutOf({ buses, branches, generators }: Network): Record<Quantity | 'end', number> {
  const angleAcross = buses.length
  const apparent = angleAcross + branches.length
  const generatorP = apparent + branches.length
  const generatorQ = generatorP + generators.length
  const busQ = generatorQ + generators.length
  return { voltagePu: 0, angleAcross, apparent, generatorP, generatorQ, busQ, end: busQ + buses.length }
}

export function emptyQuantities({ network, arena }: Circuit): Quantities {
  const at = layoutOf(network)
  const values = arena.reals(at.end)
  return {
    values,
    voltagePu: values.subarray(0, at.angleAcross),
    angleAcross: values.subarray(at.angleAcross, at.apparent),
    apparent: values.subarray(at.apparent, at.generatorP),
    generatorP: values.subarray(at.generatorP, at.generatorQ),
    generatorQ: values.subarray(at.generatorQ, at.busQ),
    busQ: values.subarray(at.busQ),
  }
}

/** A solved power flow. Its arrays are used again for the next one: copy what is to be kept. */
export interface FlowState extends Quantities {
  angleRad: Float64Array
  /** The reactive power into the AC network at each DC line's from end and to end. */
  terminalQ: Float64Array
  /** The active power that the slack buses, or the units that share it, give above their schedule. */
  imbalancePu: number
  /** Summed over the branches. */
  lossesPu: number
  /** The equations that it solves. */
  setup: Setup
}

/** Reads solved lanes into one `FlowState`. */
export class StateReader {
  private readonly circuit: Circuit
  private readonly arrays: Omit<FlowState, 'imbalancePu' | 'lossesPu' | 'setup'>
  private readonly live: Int32Array
  private readonly sourceQ: Float64Array
  private holdsUnits = true

  constructor(circuit: Circuit) {
    const { arena, size, network, sources } = circuit
    this.circuit = circuit
    this.sourceQ = new Float64Array(sources.length)
    this.arrays = {
      ...emptyQuantities(circuit),
      angleRad: arena.reals(size),
      terminalQ: this.sourceQ.subarray(network.generators.length),
    }
    this.live = arena.copyIntegers(circuit.inService)
  }

  read(lanes: Lanes, lane: number, withoutUnits = false): FlowState {
    const { arrays } = this
    const setup = lanes.setups[lane]!
    lanes.take('voltage', lane, arrays.voltagePu)
    lanes.take('angle', lane, arrays.angleRad)
    const imbalancePu = this.readActive(lanes, lane, withoutUnits)
    if (!withoutUnits) this.readReactive(lanes, lane)
    else if (this.holdsUnits)
      for (const values of [arrays.generatorP, arrays.generatorQ, arrays.busQ, this.sourceQ]) values.fill(NaN)
    this.holdsUnits = !withoutUnits
    for (const bus of setup.controls.dead) arrays.voltagePu[bus] = arrays.angleRad[bus] = arrays.busQ[bus] = NaN
    return { lossesPu: this.readBranches(lanes, lane), imbalancePu, setup, ...arrays }
  }

  /** Returns the losses. */
  private readBranches(lanes: Lanes, lane: number): number {
    const { live } = this
    const { angleRad, angleAcross, apparent } = this.arrays
    const { arena, size, ends, branchY } = this.circuit
    const { closed, opened } = lanes.setups[lane]!
    for (const k of closed) live[k] = 1
    for (const k of opened) live[k] = 0
    const losses = arena.kernel.measureBranches(
      live.length,
      lanes.all,
      size,
      lane,
      angleRad,
      ends,
      branchY,
      live,
      angleAcross,
      apparent,
    )
    for (const k of closed) live[k] = 0
    for (const k of opened) live[k] = 1
    return losses
  }

  /** Returns the imbalance. */
  private readActive(lanes: Lanes, lane: number, withoutUnits: boolean): number {
    const { sourceBus } = this.circuit
    const { generatorP } = this.arrays
    const { p } = lanes.field
    const { runs, controls, sourceP, scheduledP } = lanes.setups[lane]!
    const { takeP } = controls
    let imbalance = 0
    for (let s = 0; s < takeP.length; s++) {
      if (withoutUnits && !takeP[s]) continue
      const extra = takeP[s] * (p[STRIDE * sourceBus[s] + lane] - scheduledP[sourceBus[s]])
      if (!withoutUnits && s < generatorP.length) generatorP[s] = runs[s] ? sourceP[s] + extra : NaN
      imbalance += extra
    }
    return imbalance
  }

  private readReactive(lanes: Lanes, lane: number): void {
    const { arena, sourceBus } = this.circuit
    const { generatorQ, busQ } = this.arrays
    const { q } = lanes.field
    const setup = lanes.setups[lane]!
    const { runs, scheduledQ } = setup
    const { sourceQ } = this
    sourceQ.set(setup.sourceQ)
    const { regulators } = setup.controls
    for (let r = 0; r < regulators.length; r++) {
      const { bus, sources, floors, shares } = regulators[r]
      let above = q[STRIDE * bus + lane] - scheduledQ[bus]
      for (let k = 0; k < sources.length; k++) above += sourceQ[sources[k]] - floors[k]
      for (let k = 0; k < sources.length; k++) sourceQ[sources[k]] = floors[k] + shares[k] * above
    }
    arena.kernel.fill(busQ.length, busQ, 0)
    for (let s = 0; s < sourceQ.length; s++) {
      if (runs[s]) busQ[sourceBus[s]] += sourceQ[s]
      else sourceQ[s] = NaN
      if (s < generatorQ.length) generatorQ[s] = sourceQ[s]
    }
  }
}
