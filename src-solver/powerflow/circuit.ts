import { Arena } from '../kernel/arena.ts'
import { bridgesOf, componentsOf, graphOf } from '../linalg/graph.ts'
import { analyse, type BlockPattern } from '../linalg/symbolic.ts'
import { writeAdmittances } from '../network/branch-flow.ts'
import type { Branch, Network, Range } from '../network/network.ts'

/** Rounding leaves a mismatch of about 1e-15 for each unit of admittance. Above this, the tolerance grows with it. */
export const STIFF_ADMITTANCE_PU = 2e6

/** A unit, or one end of a DC line. The units come first, in the network's order, then each line's two ends. */
export interface Source {
  bus: number
  q: Range
  setVoltage: number
  regulatedBus?: number
  reactiveWeight?: number
}

/** The sources at one bus. */
export interface Plant {
  bus: number
  sources: number[]
}

/** The power V_bus · conj((g + jb) V_other) that one entry of the admittance matrix takes from `bus`. */
export interface Term {
  bus: number
  other: number
  g: number
  b: number
}

/** The from end's two terms, then the to end's. */
export function termsOf(branch: Branch, sign = 1): Term[] {
  const { from, to } = branch
  return [
    { bus: from, other: from, g: sign * branch.gff, b: sign * branch.bff },
    { bus: from, other: to, g: sign * branch.gft, b: sign * branch.bft },
    { bus: to, other: from, g: sign * branch.gtf, b: sign * branch.btf },
    { bus: to, other: to, g: sign * branch.gtt, b: sign * branch.btt },
  ]
}

export function sourcesOf({ generators, dcLines }: Network): Source[] {
  const terminals = dcLines.flatMap((line) => [
    { bus: line.from, q: line.qFrom, setVoltage: line.setVoltageFrom },
    { bus: line.to, q: line.qTo, setVoltage: line.setVoltageTo },
  ])
  return [...generators, ...terminals]
}

function plantsOf(sources: Source[]): Map<number, Plant> {
  const plants = new Map<number, Plant>()
  sources.forEach(({ bus }, s) => plants.get(bus)?.sources.push(s) ?? plants.set(bus, { bus, sources: [s] }))
  return plants
}

export function branchEnds({ branches }: Network): Int32Array {
  const ends = new Int32Array(2 * branches.length)
  branches.forEach(({ from, to }, k) => {
    ends[2 * k] = from
    ends[2 * k + 1] = to
  })
  return ends
}

/** What all the power flows of a network share: its admittance matrix and ordering, in the kernel's memory. */
export class Circuit {
  readonly arena = new Arena()
  readonly network: Network
  readonly size: number
  readonly sources: Source[]
  readonly sourceBus: Int32Array
  /** In the order of their buses. */
  readonly plants: Plant[]
  readonly plantAt: Map<number, Plant>
  readonly regulatesRemotely: boolean
  readonly pattern: BlockPattern
  readonly positions: Int32Array
  /** The matrix in rows, each with its diagonal first; `y` holds g and b for each entry. */
  readonly starts: Int32Array
  readonly columns: Int32Array
  readonly y: Float64Array
  /** The buses, by rising length of their rows. */
  readonly byLength: Int32Array
  /** Each bus's constant-current P and Q. */
  readonly current: Float64Array
  readonly drawsCurrent: boolean
  /** What a bus's mismatch is multiplied by before it is compared with the tolerance. */
  readonly weight: Float64Array
  readonly leastWeight: number
  readonly busType: Uint8Array
  readonly ends: Int32Array
  /** Each branch's admittances, as `measureBranches` reads them. */
  readonly branchY: Float64Array
  readonly inService: Int32Array
  readonly islandOf: Int32Array
  private bridges?: Map<number, Int32Array>

  /** The `normallyOpen` branches carry nothing until an outage closes them. */
  constructor(network: Network, normallyOpen: number[]) {
    const { arena } = this
    const { buses, branches } = network
    const size = (this.size = buses.length)
    this.network = network
    this.sources = sourcesOf(network)
    this.sourceBus = new Int32Array(this.sources.map(({ bus }) => bus))
    this.plantAt = plantsOf(this.sources)
    this.plants = [...this.plantAt.values()].sort((a, b) => a.bus - b.bus)
    this.ends = arena.copyIntegers(branchEnds(network))
    this.inService = arena.integers(branches.length).fill(1)
    for (const k of normallyOpen) this.inService[k] = 0
    this.islandOf = componentsOf(size, this.ends, this.inService)

    const regulation = this.sources.flatMap(({ bus, regulatedBus }) =>
      regulatedBus === undefined ? [] : [bus, regulatedBus],
    )
    this.regulatesRemotely = regulation.length > 0
    const { kernel } = arena
    const graph = graphOf(size, this.regulatesRemotely ? [...this.ends, ...regulation] : this.ends, arena)
    this.pattern = analyse(graph, { order: 'degree' })
    this.positions = this.pattern.positionOf
    const starts = (this.starts = arena.integers(size + 1))
    this.columns = arena.integers(graph.start[size] + size)
    this.byLength = arena.integers(size)
    kernel.listRows(size, graph.start, graph.neighbours, starts, this.columns, this.byLength, arena.integers(size + 2))

    const y = (this.y = arena.reals(2 * starts[size]))
    const current = (this.current = arena.reals(2 * size))
    const busType = (this.busType = new Uint8Array(size))
    let drawsCurrent = false
    buses.forEach(({ type, shuntG, shuntB, currentP, currentQ }, i) => {
      busType[i] = type
      y[2 * starts[i]] = shuntG
      y[2 * starts[i] + 1] = shuntB
      if (!currentP && !currentQ) return
      drawsCurrent = true
      current[2 * i] = currentP
      current[2 * i + 1] = currentQ
    })
    this.drawsCurrent = drawsCurrent
    const branchY = (this.branchY = arena.reals(8 * branches.length))
    const stiffness = new Float64Array(size)
    branches.forEach((branch, k) => {
      writeAdmittances(branch, branchY, 8 * k)
      stiffness[branch.from] += branch.admittance
      stiffness[branch.to] += branch.admittance
    })
    kernel.addAdmittances(branches.length, this.ends, this.inService, branchY, starts, this.columns, y)
    this.weight = arena.copyReals(stiffness.map((admittance) => Math.min(1, STIFF_ADMITTANCE_PU / admittance)))
    this.leastWeight = Math.min(1, kernel.lowest(size, this.weight))
  }

  /** −1 where the matrix has none. */
  entryOf(bus: number, other: number): number {
    for (let k = this.starts[bus]; k < this.starts[bus + 1]; k++) if (this.columns[k] === other) return k
    return -1
  }

  /** The buses that the loss of that branch alone parts from the lowest bus of their island, if any. */
  busesBeyond(branch: number): Int32Array | undefined {
    // A branch that is open counts as a loop.
    this.bridges ??= bridgesOf(
      this.size,
      this.ends.map((bus, e) => bus * this.inService[e >> 1]),
    )
    return this.bridges.get(branch)
  }
}
