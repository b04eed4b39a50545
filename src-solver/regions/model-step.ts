import { BlockLdl } from '../linalg/block-ldl.ts'
import { graphOf } from '../linalg/graph.ts'
import { analyse } from '../linalg/symbolic.ts'
import { ResponseModel } from './response-model.ts'

/** A region with more copies than this gets several models, which ignore each other. It bounds the work of a round. */
const LARGEST_MODEL = 480

/**
 * The regions' response models J, and the step to where they predict agreement. With M the mean over an agreement's
 * two copies, the change t of the targets solves the damped Newton equation
 *
 *     (M − J + ε (2M − I)) t = (1 + ε) · residual
 *
 * A large ε gives ADMM's own step. Both copies of an agreement share a pivot block, which keeps the pivots sound.
 */
export class ModelStep {
  private readonly models: { first: number; model: ResponseModel; addresses: Int32Array }[] = []
  private readonly ldl: BlockLdl
  private readonly lanes: Int32Array

  /** `agreementOf` is by copy; each region's copies run from one of `offsets` to the next. */
  constructor(agreementOf: Int32Array, offsets: number[]) {
    const seen = new Uint8Array(agreementOf.length)
    const slots = agreementOf.map((agreement) => 2 * agreement + seen[agreement]++)
    const spans = offsets.slice(1).flatMap((end, r) => {
      const count = Math.ceil((end - offsets[r]) / LARGEST_MODEL)
      const edge = (k: number): number => offsets[r] + Math.round((k * (end - offsets[r])) / count)
      return Array.from({ length: count }, (_, k) => [edge(k), edge(k + 1)])
    })
    const ends = spans.flatMap(([first, end]) => {
      const nodes = [...new Set(slots.subarray(first, end).map((slot) => slot >> 2))]
      return nodes.flatMap((a, k) => nodes.slice(0, k).flatMap((b) => [a, b]))
    })
    const ldl = (this.ldl = new BlockLdl(analyse(graphOf(Math.ceil(slots.length / 4), ends))))
    const lanes = (this.lanes = slots.map((slot) => ldl.laneOf(slot)))
    for (const [first, end] of spans) {
      const addresses: number[] = []
      for (let i = first; i < end; i++) for (let j = first; j <= i; j++) addresses.push(ldl.address(lanes[i], lanes[j]))
      this.models.push({ first, model: new ResponseModel(end - first), addresses: new Int32Array(addresses) })
    }
  }

  learn(targetChange: Float64Array, copyChange: Float64Array): void {
    for (const { first, model } of this.models) {
      model.learn(targetChange.subarray(first, first + model.size), copyChange.subarray(first, first + model.size))
    }
  }

  /** The change of ADMM's point, (2M − I) t, which gives each copy its partner's t. Undefined if there is none. */
  solve(residual: Float64Array, damping: number): Float64Array | undefined {
    const { ldl, lanes } = this
    ldl.clear()
    ldl.vector.fill(0)
    for (let lane = 0; lane < ldl.vector.length; lane += 2) {
      ldl.values[ldl.address(lane, lane)] = ldl.values[ldl.address(lane + 1, lane + 1)] = 0.5
      ldl.values[ldl.address(lane + 1, lane)] = 0.5 + damping
    }
    for (const { model, addresses } of this.models) {
      for (let i = 0, k = 0; i < model.size; i++) {
        for (let j = 0; j <= i; j++) ldl.values[addresses[k++]] -= model.matrix[i * model.size + j]
      }
    }
    if (ldl.factor().singular) return undefined
    lanes.forEach((lane, copy) => (ldl.vector[lane] = (1 + damping) * residual[copy]))
    ldl.forward()
    ldl.backward()
    return Float64Array.from(lanes, (lane) => ldl.vector[lane ^ 1])
  }
}
