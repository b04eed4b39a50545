import type { Arena } from '../kernel/arena.ts'
import type { Kernel } from '../kernel/functions.ts'
import { writeAdmittances } from '../network/branch-flow.ts'
import type { Branch, Network } from '../network/network.ts'
import type { NlpBuilder } from '../nlp/builder.ts'
import type { Derivatives, Guide, Term } from '../nlp/problem.ts'

/** Indices of each bus's variables, and of the balance rows of the first buses, which have them. Each pair is consecutive. */
export interface BusIndices {
  angle: Int32Array
  voltage: Int32Array
  pRow: Int32Array
  qRow: Int32Array
}

export interface FlowOptions {
  /** Two a branch, from end first; −1 where there is none. */
  ratingRows: Int32Array
  guideWeight(branch: Branch): number
}

// The sizes, in reals, of the records of kernel/assembly/flows.ts. They are written in the order of their fields there.
const BUS_REALS = 6
const BRANCH_REALS = 12
const GUIDE_REALS = 4

const integersOf = (reals: Float64Array): Int32Array => new Int32Array(reals.buffer, reals.byteOffset, 2 * reals.length)

/** The value of a rating's row at a flow of so many MVA. */
export function excessAtFlow(rating: number, flow: number): number {
  return flow === rating ? 0 : Math.sqrt(2 * (flow ** 2 + rating ** 2)) - 2 * rating
}

/** The MVA at which a rating's row has the value `excess`. */
export function flowAtExcess(rating: number, excess: number): number {
  return Math.sqrt((2 * rating + excess) ** 2 / 2 - rating ** 2)
}

/**
 * The power that leaves each bus that has rows, its "own", through its shunt and its branch ends. At an end with
 * voltages a (near) and b (far), angle difference d, self admittance gs + j·bs and mutual admittance gm + j·bm:
 *
 *     u = gm cos d + bm sin d     P =  gs a² + a b u
 *     w = gm sin d − bm cos d     Q = −bs a² + a b w
 *
 * A rating r is the row √(2 (P² + Q² + r²)) − 2r ≤ 0. It is smooth at no flow, has slope 1 at the limit, and grows
 * only linearly beyond it, which keeps a far-off start from dominating the line search.
 *
 * As a guide it is Σ |y| / 2 · ((θf − θt − shift)² + (Vf / tap − Vt)²): how far the voltages are from driving no current.
 * Equal voltages would push hundreds of per unit through a short line behind a phase shifter, a tap, or a step in the
 * voltage limits. The least of this sum is the flat start that was meant, and uses nothing of the file's own solution.
 */
export class FlowTerm implements Term, Guide {
  private readonly kernel: Kernel
  private readonly flows: Int32Array

  constructor(builder: NlpBuilder, network: Network, bus: BusIndices, options: FlowOptions) {
    const { arena, keptBlocks, strips, hessian, hessianBlocks } = builder
    const { buses, branches } = network
    const ownBusCount = bus.pRow.length
    const busRecords = recordBuses(arena, network, bus)
    const { records, guides, ownEndCount, ratedEndCount } = recordBranches(arena, network, ownBusCount, options)
    this.kernel = arena.kernel
    this.flows = arena.copyIntegers([
      ...[buses.length, ownBusCount, branches.length],
      ...[busRecords.byteOffset, records.byteOffset, guides.byteOffset],
      keptBlocks.append(ownBusCount + ownEndCount),
      strips.append(ratedEndCount),
      hessian.append(buses.length),
      hessianBlocks.append(branches.length),
    ])
    const [kept, single, paired] = [keptBlocks, hessian, hessianBlocks].map(({ at }) => [at.rows, at.columns])
    const { rows, columns, farColumns } = strips.at
    this.kernel.listFlowEntries(this.flows, ...kept, rows, columns, farColumns, ...single, ...paired)
  }

  evaluate(x: Float64Array, rows: Float64Array): number {
    this.kernel.evaluateFlows(this.flows, x, rows)
    return 0
  }

  differentiate(_x: Float64Array, { multipliers, jacobian, curvature, hessian, hessianBlocks }: Derivatives): void {
    const { blocks } = jacobian.kept
    const { strips } = jacobian.condensed
    this.kernel.differentiateFlows(
      this.flows,
      multipliers,
      blocks.values,
      strips.values,
      curvature,
      hessian,
      hessianBlocks,
    )
  }

  addTo(x: Float64Array, { costWeight, gradient, curvature, hessianBlocks }: Derivatives): number {
    return this.kernel.addProfileGuide(this.flows, x, costWeight, gradient, curvature, hessianBlocks)
  }
}

function recordBuses(arena: Arena, { buses }: Network, { angle, pRow }: BusIndices): Float64Array {
  const records = arena.reals(BUS_REALS * buses.length)
  const integers = integersOf(records)
  for (let i = 0, at = 0; i < buses.length; i++, at += BUS_REALS) {
    records[at] = buses[i].shuntG
    records[at + 1] = buses[i].shuntB
    integers[2 * at + 4] = angle[i]
    integers[2 * at + 5] = i < pRow.length ? pRow[i] : -1
  }
  return records
}

function recordBranches(
  arena: Arena,
  { branches }: Network,
  ownBusCount: number,
  { ratingRows, guideWeight }: FlowOptions,
): { records: Float64Array; guides: Float64Array; ownEndCount: number; ratedEndCount: number } {
  const records = arena.reals(BRANCH_REALS * branches.length)
  const guides = arena.reals(GUIDE_REALS * branches.length)
  const integers = integersOf(records)
  let ownEndCount = 0
  let ratedEndCount = 0
  branches.forEach((branch, k) => {
    const { from, to, rating, tap } = branch
    const at = BRANCH_REALS * k
    writeAdmittances(branch, records, at)
    records[at + 8] = rating < Infinity ? rating : 0
    integers[2 * at + 20] = from
    integers[2 * at + 21] = to
    ratedEndCount += (integers[2 * at + 22] = ratingRows[2 * k]) < 0 ? 0 : 1
    ratedEndCount += (integers[2 * at + 23] = ratingRows[2 * k + 1]) < 0 ? 0 : 1
    // Each own end has half of the guide's term, and measures the drop on its own side of the tap.
    const atFrom = from < ownBusCount ? 1 : 0
    const atTo = to < ownBusCount ? 1 : 0
    const half = guideWeight(branch) / 2
    ownEndCount += atFrom + atTo
    guides[GUIDE_REALS * k] = half * (atFrom + atTo)
    guides[GUIDE_REALS * k + 1] = half * (atFrom + atTo * tap * tap)
    guides[GUIDE_REALS * k + 2] = branch.shiftRad
    guides[GUIDE_REALS * k + 3] = 1 / tap
  })
  return { records, guides, ownEndCount, ratedEndCount }
}
