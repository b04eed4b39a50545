import { BlockLdl, type Inertia } from '../linalg/block-ldl.ts'
import { graphOf } from '../linalg/graph.ts'
import { scatterAdd } from '../linalg/vectors.ts'
import { analyse } from '../linalg/symbolic.ts'
import type { BoundaryVector, PartShape } from './part-protocol.ts'

/** The sum of the parts' Schur complements, on the nodes that they share. */
export class BoundarySystem {
  private readonly ldl: BlockLdl
  /** For each part: the lane of each entry of its boundary vectors, and the address of each of its Schur values. */
  private readonly lanes: Int32Array[]
  private readonly addresses: Int32Array[]

  constructor(shapes: PartShape[]) {
    const nodeOfKey = new Map<string, number>()
    for (const { keys } of shapes) for (const key of keys) if (!nodeOfKey.has(key)) nodeOfKey.set(key, nodeOfKey.size)
    const nodes = shapes.map(({ keys }) => keys.map((key) => nodeOfKey.get(key)!))
    const ends: number[] = []
    shapes.forEach(({ schur }, p) =>
      schur.rows.forEach((row, k) => ends.push(nodes[p][row], nodes[p][schur.columns[k]])),
    )
    const ldl = (this.ldl = new BlockLdl(analyse(graphOf(nodeOfKey.size, ends))))
    this.lanes = nodes.map((own) => ldl.lanesOf(own))
    this.addresses = shapes.map(({ schur }, p) => ldl.addressesOf(schur, nodes[p]))
  }

  factor(complements: Float64Array[]): Inertia {
    this.ldl.clear()
    complements.forEach((values, p) => scatterAdd(this.ldl.values, this.addresses[p], values))
    return this.ldl.factor()
  }

  /** Each part's share of the solution for the sum of their right-hand sides. */
  solve(rhs: BoundaryVector[]): BoundaryVector[] {
    this.ldl.vector.set(this.sum(rhs))
    this.ldl.forward()
    this.ldl.backward()
    return this.share(this.ldl.vector)
  }

  sum(vectors: (BoundaryVector | undefined)[]): Float64Array {
    const total = new Float64Array(this.ldl.vector.length)
    vectors.forEach((values, p) => values && scatterAdd(total, this.lanes[p], values))
    return total
  }

  share(total: Float64Array): BoundaryVector[] {
    return this.lanes.map((lanes) => {
      const values = new Float64Array(lanes.length)
      for (let i = 0; i < lanes.length; i++) values[i] = total[lanes[i]]
      return values
    })
  }
}
