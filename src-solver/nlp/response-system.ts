import { BlockLdl, type Inertia, type SchurPattern } from '../linalg/block-ldl.ts'
import { graphOf } from '../linalg/graph.ts'
import { analyse, TIER } from '../linalg/symbolic.ts'
import { scatterAdd } from '../linalg/vectors.ts'
import { PINNED, type BoundaryVector, type PartShape } from './part-protocol.ts'

/** A shared node has its variables in these slots, and its rows in the other two. */
const VARIABLE_SLOTS = [0, 1]

interface Entry {
  address: number
  value: number
}

/**
 * Takes a part's own rows out of its Schur complement S, where their derivatives would stand for all to read.
 *
 * The nodes that the part owns (o) are eliminated too. Others see a stand-in for each: variables s, held to the node's
 * own (picked by E) by the multipliers m. With c the part's copies of others' variables, it eliminates o from
 *
 *     ⎡ Soo  Soc      Eᵀ ⎤ o
 *     ⎢ Sco  Scc         ⎥ c
 *     ⎢               −I ⎥ s
 *     ⎣ E         −I     ⎦ m
 *
 * What remains says how the part's shared variables respond to forces on them, and to the others' variables. A stand-in
 * takes the place of its node in the boundary system, which has the same solution for the variables as before.
 */
export class ResponseSystem {
  readonly pattern: SchurPattern
  /** The rows that hold the stand-ins. Each adds a negative eigenvalue. */
  readonly rowCount: number
  private readonly ldl: BlockLdl
  /** The lane of each entry of the part's own boundary vectors, and the address of each of its Schur values. */
  private readonly lanes: Int32Array
  private readonly addresses: Int32Array
  /** The entries in the rows of s and m. */
  private readonly links: Entry[] = []
  private readonly fixed: BoundaryVector

  /** `owned`: for each of the part's shared nodes. */
  constructor({ schur, fixed }: PartShape, owned: boolean[]) {
    const tiers: number[] = owned.map(() => TIER.boundary)
    const nodes = owned.map((isOwn, node) => (isOwn ? tiers.push(TIER.free) - 1 : node))
    const ends = nodes.flatMap((node, standIn) => [node, standIn])
    schur.rows.forEach((row, k) => ends.push(nodes[row], nodes[schur.columns[k]]))
    const ldl = (this.ldl = new BlockLdl(analyse(graphOf(tiers.length, ends), { tiers })))
    this.fixed = fixed
    this.pattern = ldl.schurPattern()
    this.lanes = ldl.lanesOf(nodes)
    this.addresses = ldl.addressesOf(schur, nodes)
    const entry = (a: number, b: number, value: number): Entry => ({
      address: ldl.address(ldl.laneOf(a), ldl.laneOf(b)),
      value,
    })
    nodes.forEach((node, standIn) => {
      for (const slot of owned[standIn] ? VARIABLE_SLOTS : []) {
        const [own, variable, multiplier] = [4 * node + slot, 4 * standIn + slot, 4 * standIn + slot + 2]
        // The force on a fixed variable never vanishes. Carried by a multiplier, its rounding would swamp the last steps.
        if (fixed[variable]) this.links.push(entry(variable, variable, PINNED), entry(multiplier, multiplier, -1))
        else this.links.push(entry(multiplier, own, 1), entry(multiplier, variable, -1))
      }
    })
    this.rowCount = VARIABLE_SLOTS.length * owned.filter(Boolean).length
  }

  factor(complement: Float64Array): Inertia & { schur: Float64Array } {
    const { ldl } = this
    ldl.clear()
    scatterAdd(ldl.values, this.addresses, complement)
    for (const { address, value } of this.links) ldl.values[address] = value
    return { ...ldl.factor(), schur: ldl.schurValues() }
  }

  /**
   * `balanced` is the share of `rhs` that the other parts' forces nearly cancel. It goes to the stand-ins, to meet those
   * before anything is rounded. The rest can be huge, and goes to the nodes whose stiffness matches it.
   */
  forward(rhs: BoundaryVector, balanced: BoundaryVector): BoundaryVector {
    const { ldl } = this
    ldl.vector.fill(0)
    ldl.boundaryVector.set(balanced)
    scatterAdd(
      ldl.vector,
      this.lanes,
      rhs.map((value, i) => value - balanced[i]),
    )
    ldl.forward()
    return ldl.boundaryVector.slice()
  }

  /**
   * A variable's own step is the more exact where it is stiff, but its copies take its stand-in's. It keeps its own only
   * if the two differ by no more than rounding, so that it never drifts from them. A fixed one has two pins, whose
   * steps tell the force on it together.
   */
  backward(shared: BoundaryVector): BoundaryVector {
    const { ldl, lanes } = this
    ldl.boundaryVector.set(shared)
    ldl.backward()
    return shared.map((standIn, i) => {
      const own = ldl.vector[lanes[i]]
      if (this.fixed[i]) return own + standIn
      return VARIABLE_SLOTS.includes(i & 3) && Math.abs(own - standIn) > Number.EPSILON ? standIn : own
    })
  }
}
