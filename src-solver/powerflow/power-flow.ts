import { LANES } from '../linalg/block-lu.ts'
import type { Voltages } from '../network/branch-flow.ts'
import type { Network } from '../network/network.ts'
import type { Outage } from '../network/outage.ts'
import { alteredSetup, EquipmentIndex, type Alteration } from './alteration.ts'
import { Anchor } from './anchor.ts'
import { Circuit } from './circuit.ts'
import { StateReader, type FlowState } from './flow-state.ts'
import { LinearResponse } from './linear-response.ts'
import { NearAnchor, type FlowBatch } from './near-anchor.ts'
import { Newton, TOLERANCE_PU, type FlowOutcome } from './newton.ts'
import type { FlowPoint } from './response.ts'
import { Room } from './room.ts'
import { DisturbedSetup, setupOf, type Disturbance, type Setup } from './setup.ts'

/**
 * The AC power flow of one network. `solve` finds one by Newton's method, and makes it the anchor. Scenarios, outages
 * and linear responses are then found from the anchor's one factorisation. Keep an instance: it orders the matrix once.
 */
export class PowerFlow {
  readonly circuit: Circuit
  /** The last solution of `solve`. */
  state!: FlowState
  private readonly newton: Newton
  private readonly reader: StateReader
  private latest?: { setup: Setup; voltages: Voltages }
  private anchored?: PowerFlow['latest']
  private linearised?: PowerFlow['latest']
  private readonly made: {
    anchor?: Anchor
    near?: NearAnchor
    linear?: LinearResponse
    disturbed?: DisturbedSetup[]
    index?: EquipmentIndex
  } = {}

  /** The branches at the indices `normallyOpen` carry nothing until an outage closes them. */
  constructor(network: Network, normallyOpen: number[] = []) {
    this.circuit = new Circuit(network, normallyOpen)
    this.newton = new Newton(this.circuit)
    this.reader = new StateReader(this.circuit)
  }

  /** Starts from `start`, or else from the point's voltages. If it diverges, the start is the anchor. */
  solve(point: FlowPoint, { outage, start = point }: { outage?: Outage; start?: Voltages } = {}): FlowOutcome {
    const { circuit, newton } = this
    const intact = setupOf(circuit, point)
    const setup = outage ? alteredSetup(circuit, intact, this.alterationOf(outage)) : intact
    const options = { tolerancePu: TOLERANCE_PU, reuse: false }
    const outcome = newton.solve(setup, start, options)
    if (outcome.converged) this.state = this.reader.read(newton.lanes, 0)
    else newton.place(setup, start)
    // Without switching back the end depends on the start, so nearby flows set out as this one did: with none at a limit.
    const keepsLimits = outcome.converged && point.qLimits && point.switchBack === false
    if (keepsLimits) newton.solve({ ...setup, point: { ...point, qLimits: false } }, start, options)
    this.latest = { setup: keepsLimits ? setup : newton.lanes.setups[0]!, voltages: newton.lanes.voltagesOf(0) }
    return outcome
  }

  /**
   * Solves the anchor's flow under each of `count` disturbances. `fill` is called in order, with a disturbance at
   * zero. `visit` is called in any order, without a state where the flow diverged.
   */
  solveEach(
    count: number,
    fill: (index: number, disturbance: Disturbance) => void,
    visit: (index: number, state: FlowState | undefined) => void,
    { tolerancePu = TOLERANCE_PU } = {},
  ): void {
    const rooms = (this.made.disturbed ??= Array.from({ length: LANES }, () => new DisturbedSetup(this.circuit)))
    const { setup } = this.anchor
    const setupOf: FlowBatch['setupOf'] = (index, lane) =>
      rooms[lane].from(setup, (disturbance) => fill(index, disturbance))
    this.near.run({ count, tolerancePu, setupOf, visit })
  }

  /** Solves the anchor's flow, which must be of the intact grid, after each alteration. */
  solveAltered(alterations: Alteration[], visit: FlowBatch['visit'], { withoutUnits = false } = {}): void {
    const { setup } = this.anchor
    const rooms = Array.from({ length: LANES }, () => new Room())
    const setupOf: FlowBatch['setupOf'] = (index, lane) =>
      alteredSetup(this.circuit, setup, alterations[index], rooms[lane])
    this.near.run({ count: alterations.length, tolerancePu: TOLERANCE_PU, withoutUnits, setupOf, visit })
  }

  alterationOf(outage: Outage): Alteration {
    return (this.made.index ??= new EquipmentIndex(this.circuit.network)).alterationOf(outage)
  }

  /** It holds until the next `solve`. */
  linearise(): LinearResponse {
    const { anchor } = this
    const linear = (this.made.linear ??= new LinearResponse(this.circuit, anchor))
    if (this.linearised !== this.latest) linear.rebuild()
    this.linearised = this.latest
    return linear
  }

  /** At the point's own voltages: each bus's reference, and the power it gives for one more unit of load at the bus. */
  deliveryFactors(point: FlowPoint): { referenceOf: Int32Array; factors: Float64Array } {
    const { circuit, newton } = this
    const setup = setupOf(circuit, { ...point, response: undefined })
    newton.place(setup, point)
    const { singular } = newton.jacobian.factor(newton.lanes)
    if (!singular) newton.jacobian.findDelivery()
    const { delivery } = newton.jacobian
    const factors = new Float64Array(circuit.positions).map((position) => (singular ? 1 : delivery[2 * position]))
    return { referenceOf: setup.controls.referenceOf, factors }
  }

  /** The work done so far: factorisations, steps with the anchor's factors, and flows for which those did not serve. */
  get counts(): { factorisations: number; steps: number; handedOver: number } {
    const factorisations = this.newton.jacobian.factorisations + (this.made.anchor?.jacobian.factorisations ?? 0)
    return { factorisations, steps: 0, handedOver: 0, ...this.made.near?.counts }
  }

  get anchor(): Anchor {
    const anchor = (this.made.anchor ??= new Anchor(this.circuit))
    if (this.anchored !== this.latest) anchor.moveTo(this.latest!.setup, this.latest!.voltages, this.newton)
    this.anchored = this.latest
    return anchor
  }

  private get near(): NearAnchor {
    return (this.made.near ??= new NearAnchor(this.circuit, this.anchor, this.newton))
  }
}
