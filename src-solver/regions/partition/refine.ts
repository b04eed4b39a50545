import FlatQueue from 'flatqueue'
import { ConnectivityCheck } from './connectivity.ts'
import type { Split } from './split.ts'

const MAX_PASSES = 8
/** A pass ends after this many moves for each region without a better split. */
const PATIENCE = 8

/** What a move must do: lessen the excess, bring two regions closer in size, or merely not add to the excess. */
type Aim = 'excess' | 'evenness' | 'cut'

/** Improves a split in place: first the sizes, then the cut. Connected regions stay connected, and none is emptied. */
export function refine(split: Split): Split {
  const refiner = new Refiner(split)
  for (let pass = 0; pass < MAX_PASSES && split.excess > 0; pass++) {
    // Evening out any neighbours makes room where a region that is too large borders only on full ones.
    if (!refiner.pass('excess') && !refiner.pass('evenness')) break
  }
  for (let pass = 0; pass < MAX_PASSES; pass++) if (!refiner.pass('cut')) break
  return split
}

class Refiner {
  private readonly split: Split
  private readonly connectivity: ConnectivityCheck
  /** Candidates by the rise in cut that their move would bring. An entry may be stale. */
  private readonly queue = new FlatQueue<number>()
  private readonly locked: Uint8Array
  /** Scratch: one vertex's edge weight into each region. */
  private readonly pull: Float64Array
  private aim: Aim = 'cut'
  /** The rise in cut of the move that `bestTarget` last found. */
  private rise = 0

  constructor(split: Split) {
    this.split = split
    this.connectivity = new ConnectivityCheck(split.graph, split.region)
    this.locked = new Uint8Array(split.region.length)
    this.pull = new Float64Array(split.regionSize.length)
  }

  /**
   * Fiduccia and Mattheyses: moves each vertex at most once, the cheapest first and uphill too, and then goes back to
   * the best split on the way. A pass for size keeps all its moves. Says whether the split changed.
   */
  pass(aim: Aim): boolean {
    const { split } = this
    this.aim = aim
    this.locked.fill(0)
    this.queue.clear()
    for (const v of split.border) this.offer(v)
    const undo: { vertex: number; from: number }[] = []
    let best = split.cost()
    let changed = false
    for (let idle = 0; idle < PATIENCE * split.regionSize.length && (aim === 'cut' || split.excess > 0); idle++) {
      if (!this.makeCheapestMove(undo)) break
      if (aim === 'cut' && split.cost() >= best) continue
      best = split.cost()
      changed = true
      undo.length = 0
      idle = -1
    }
    for (const { vertex, from } of undo.reverse()) split.move(vertex, from)
    return changed
  }

  private makeCheapestMove(undo: { vertex: number; from: number }[]): boolean {
    const { split, queue, locked } = this
    const { size, start, neighbour } = split.graph
    for (let v = queue.pop(); v !== undefined; v = queue.pop()) {
      const to = locked[v] ? -1 : this.bestTarget(v)
      if (to < 0) continue
      if (this.rise > (queue.peekValue() ?? Infinity)) {
        queue.push(v, this.rise)
        continue
      }
      locked[v] = 1
      const from = split.region[v]
      const leaving = this.connectivity.leavingWith(v)
      if (!leaving) continue
      let buses = 0
      for (const vertex of leaving) buses += size[vertex]
      if (!this.allows(from, to, buses)) continue
      for (const vertex of leaving) {
        undo.push({ vertex, from })
        split.move(vertex, to)
        for (let e = start[vertex]; e < start[vertex + 1]; e++) this.offer(neighbour[e])
      }
      return true
    }
    return false
  }

  private offer(v: number): void {
    if (!this.locked[v] && this.bestTarget(v) >= 0) this.queue.push(v, this.rise)
  }

  /** The neighbouring region that pulls hardest on v among those that may take it, or −1. */
  private bestTarget(v: number): number {
    const { pull } = this
    const { region, graph } = this.split
    const { start, neighbour, weight } = graph
    const from = region[v]
    for (let e = start[v]; e < start[v + 1]; e++) pull[region[neighbour[e]]] += weight[e]
    const homePull = pull[from]
    pull[from] = 0
    let target = -1
    let strongest = 0
    for (let e = start[v]; e < start[v + 1]; e++) {
      const to = region[neighbour[e]]
      if (pull[to] > strongest && this.allows(from, to, graph.size[v])) {
        strongest = pull[to]
        target = to
      }
      pull[to] = 0
    }
    this.rise = homePull - strongest
    return target
  }

  private allows(from: number, to: number, buses: number): boolean {
    const { regionSize } = this.split
    if (buses >= regionSize[from]) return false
    if (this.aim === 'evenness') return regionSize[to] + buses < regionSize[from]
    const change = this.split.excessChange(from, to, buses)
    return this.aim === 'excess' ? change < 0 : change <= 0
  }
}
