import { componentsOf, graphOf, type Graph } from '../../linalg/graph.ts'
import { marginalCostAt } from '../../network/cost-curve.ts'
import type { BindingLimit, Limit } from '../../network/limits.ts'
import type { Network } from '../../network/network.ts'
import type { OpfPart } from '../../opf/opf-part.ts'
import { MW_PER_UNIT } from '../common/verdict.ts'
import type { ShedCause, Shortage } from './spec.ts'

/** Less power than this, in MW, is the solvers' tolerance. */
export const NOISE_MW = 0.01
/** A limit whose shadow price is under this share of the dearest one's is taken to cause nothing. */
const LEAST_PRICE_SHARE = 0.1
/** With losses, a unit whose marginal cost is this share of the penalty may be dearer than shedding. */
const DEAR_SHARE = 0.9
/** A voltage ceiling binds in nearly every solution, as it lessens losses. So it is named only if none of these binds. */
const BOTTLENECKS: Limit['kind'][] = ['rating', 'angle-max', 'angle-min', 'voltage-min']

/** Load that one scenario sheds at one bus, by its number. */
export interface Shed {
  bus: number
  mw: number
  cause: ShedCause
}

/** Where a solved second stage sheds load, and why. `schedule` is each unit's scheduled P. */
export function shedsOf(part: OpfPart, schedule: Float64Array): Shed[] {
  const { network } = part.model
  const { states, bindingLimits } = part.result()
  const shedMw = states[0].shed.map((shed) => shed * network.baseMva)
  const mostMw = shedMw.reduce((a, b) => Math.max(a, b))
  const ends = network.branches.flatMap(({ from, to }) => [from, to])
  const graph = graphOf(network.buses.length, ends, part.nlp.arena)
  const islands = componentsOf(network.buses.length, ends)
  const nearest = nearestLimits(network, graph, suspectsAmong(bindingLimits))
  return network.buses.flatMap(({ id }, i) => {
    if (shedMw[i] < Math.min(NOISE_MW, mostMw)) return []
    const shortage = shortageOf(part, schedule, (bus) => islands[bus] === islands[i])
    return [{ bus: id, mw: shedMw[i], cause: shortage ?? nearest[i] ?? 'reserve' }]
  })
}

/** Why an island's units give no more. Undefined if one could, and would be worth it: then the network is in the way. */
function shortageOf(
  { model, nlp, x }: OpfPart,
  schedule: Float64Array,
  inIsland: (bus: number) => boolean,
): Shortage | undefined {
  const { generators, baseMva } = model.network
  let shortage: Shortage = 'capacity'
  for (const [g, { p }] of model.states[0].units.entries()) {
    const unit = generators[g]
    if (!inIsland(unit.bus) || (Math.min(unit.p.max, schedule[g] + unit.ramp) - x[p]) * baseMva <= NOISE_MW) continue
    const isDear = marginalCostAt(unit.costP, x[p]) >= DEAR_SHARE * model.penalty! * baseMva
    if (!isDear && (nlp.upper[p] - x[p]) * baseMva > NOISE_MW) return undefined
    if (shortage !== 'reserve') shortage = isDear ? 'price' : 'reserve'
  }
  return shortage
}

/** The binding limits that may be what keeps power from a load, the dearest first. */
function suspectsAmong(binding: BindingLimit[]): Limit[] {
  const onNetwork = binding.filter(({ kind }) => kind !== 'p-max' && kind !== 'p-min')
  const bottlenecks = onNetwork.filter(({ kind }) => BOTTLENECKS.includes(kind))
  const worth = ({ shadowPrice, unit }: BindingLimit): number => shadowPrice / MW_PER_UNIT[unit]
  const ranked = (bottlenecks.length ? bottlenecks : onNetwork).sort((a, b) => worth(b) - worth(a))
  return ranked
    .filter((limit) => worth(limit) >= LEAST_PRICE_SHARE * worth(ranked[0]))
    .map(({ kind, element, id, limit, unit }) => ({ kind, element, id, limit, unit }))
}

/** For each bus, the limit that is the fewest branches away; of several, the first. None in an island that has none. */
function nearestLimits(network: Network, { start, neighbours }: Graph, limits: Limit[]): (Limit | undefined)[] {
  const nearest = network.buses.map((): Limit | undefined => undefined)
  const queue: number[] = []
  const reach = (bus: number, limit: Limit): void => {
    if (nearest[bus]) return
    nearest[bus] = limit
    queue.push(bus)
  }
  for (const limit of limits) for (const bus of busesOf(network, limit)) reach(bus, limit)
  for (const bus of queue)
    for (const next of neighbours.subarray(start[bus], start[bus + 1])) reach(next, nearest[bus]!)
  return nearest
}

function busesOf({ buses, branches, generators, dcLines }: Network, { element, id }: Limit): number[] {
  if (element === 'bus') return [buses.findIndex((bus) => bus.id === id)]
  if (element === 'generator') return [generators.find(({ row }) => row === id)!.bus]
  const { from, to } = (element === 'branch' ? branches : dcLines).find(({ row }) => row === id)!
  return [from, to]
}
