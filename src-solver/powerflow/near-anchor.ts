import { LANES } from '../linalg/block-lu.ts'
import { LowRankUpdate } from '../linalg/low-rank-update.ts'
import type { Voltages } from '../network/branch-flow.ts'
import type { Anchor } from './anchor.ts'
import type { Circuit } from './circuit.ts'
import { StateReader, type FlowState } from './flow-state.ts'
import { Lanes } from './lanes.ts'
import { LARGEST_EXACT_TURN, type Newton } from './newton.ts'
import { LimitSwitching } from './q-limits.ts'
import type { Setup } from './setup.ts'

/** The anchor's factors serve while two steps together leave at most this share of the mismatch. */
const STALL_CONTRACTION = 0.35

/** A list of power flows to solve. They finish in any order. */
export interface FlowBatch {
  count: number
  tolerancePu: number
  /** Leaves the units' P and Q, and `busQ` out of the states, as NaN. */
  withoutUnits?: boolean
  /** The setup must hold until the same lane is asked for another. */
  setupOf(index: number, lane: number): Setup
  /** Without a state, the flow diverged. */
  visit(index: number, state: FlowState | undefined, setup: Setup): void
}

interface Job {
  index: number
  /** Before any regulator was switched. */
  asked: Setup
  switching: LimitSwitching
  /** The mismatch before each of its steps. That before the first is not measured. */
  mismatches: number[]
  /** Its injections are out of date, so it sits out one step. */
  waits: boolean
}

/**
 * Solves many power flows from one anchor, a lane each, by steps with the anchor's factors (the chord method). A lane
 * that finishes takes the next flow at once. A flow that stalls goes to Newton's method. No result depends on which
 * flows ran beside it, but for rounding.
 */
export class NearAnchor {
  /** Steps taken by all lanes, and flows handed to Newton's method. */
  readonly counts = { steps: 0, handedOver: 0 }
  private readonly anchor: Anchor
  private readonly newton: Newton
  private readonly lanes: Lanes
  private readonly reader: StateReader
  private readonly updates: LowRankUpdate[]
  private readonly jobs: (Job | undefined)[] = []

  constructor(circuit: Circuit, anchor: Anchor, newton: Newton) {
    this.anchor = anchor
    this.newton = newton
    this.lanes = new Lanes(circuit)
    this.reader = new StateReader(circuit)
    this.updates = this.lanes.setups.map((_, lane) => new LowRankUpdate(anchor.jacobian.lu, lane))
  }

  run(batch: FlowBatch): void {
    const { lanes, jobs, updates } = this
    const { jacobian } = this.anchor
    const { vector } = jacobian.lu
    const correct = (): void => updates.forEach((update) => update.apply())
    for (let lane = 0; lane < LANES; lane++) this.release(lane)
    lanes.forgetSnapshot()
    for (let next = 0; ;) {
      for (let lane = 0; lane < LANES; lane++) while (!jobs[lane] && next < batch.count) this.start(batch, next++, lane)
      if (!jobs.some(Boolean)) return
      jobs.forEach((job, lane) => this.prepareStep(job, lane))
      jacobian.solve(lanes, correct)
      lanes.move(vector)
      lanes.inject()
      lanes.findMismatch(vector)
      jobs.forEach((job, lane) => job && this.judge(batch, job, lane))
    }
  }

  private start(batch: FlowBatch, index: number, lane: number): void {
    const { anchor, lanes } = this
    const setup = batch.setupOf(index, lane)
    if (!anchor.adapt(this.updates[lane], setup)) return this.handOver(batch, index, setup, anchor.voltages)
    const waits = !lanes.restore(lane, setup, anchor.snapshot, anchor.setup, anchor.jacobian.lu.vector)
    this.jobs[lane] = { index, asked: setup, switching: new LimitSwitching(), mismatches: [], waits }
  }

  /** A lane without a job stands still too, so that nothing of an earlier batch reaches this one. */
  private prepareStep(job: Job | undefined, lane: number): void {
    const { vector, kernel } = this.anchor.jacobian.lu
    if (!job || job.waits) kernel.clearLane(vector.length / LANES, vector, LANES, lane)
    else job.mismatches.push(this.lanes.mismatch[lane])
    if (!job) return
    this.counts.steps++
    job.waits = false
  }

  private judge(batch: FlowBatch, job: Job, lane: number): void {
    const { lanes, anchor } = this
    const setup = lanes.setups[lane]!
    const mismatch = lanes.mismatch[lane]
    const steps = job.mismatches.length
    // The first step often raises the mismatch, so it is not judged by.
    const bound = steps < 3 ? Infinity : STALL_CONTRACTION * job.mismatches[steps - 2]
    const inRange = lanes.lastStep[lane] < LARGEST_EXACT_TURN
    if (inRange && mismatch < batch.tolerancePu) {
      const switched = job.switching.next(lanes, lane)
      if (!switched) batch.visit(job.index, this.reader.read(lanes, lane, batch.withoutUnits), setup)
      else if (anchor.adapt(this.updates[lane], switched)) {
        lanes.pose(lane, switched)
        lanes.holdSetPoints(lane)
        this.jobs[lane] = { ...job, mismatches: [], waits: true }
        return
      } else this.handOver(batch, job.index, setup, lanes.voltagesOf(lane))
    } else if (inRange && mismatch < bound) return
    else this.handOver(batch, job.index, job.asked, anchor.voltages)
    this.release(lane)
  }

  private handOver(batch: FlowBatch, index: number, setup: Setup, start: Voltages): void {
    const { newton } = this
    this.counts.handedOver++
    const { converged } = newton.solve(setup, start, { tolerancePu: batch.tolerancePu, reuse: true })
    batch.visit(index, converged ? this.reader.read(newton.lanes, 0, batch.withoutUnits) : undefined, setup)
  }

  private release(lane: number): void {
    this.jobs[lane] = this.lanes.setups[lane] = undefined
    this.updates[lane].clear()
  }
}
