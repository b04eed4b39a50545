import { componentsOf } from '../linalg/graph.ts'
import type { Network } from '../network/network.ts'
import { soleElementOf, type BusChange, type Outage } from '../network/outage.ts'
import { InputError } from '../network/problems.ts'
import { termsOf, type Circuit, type Term } from './circuit.ts'
import { controlsOf, withDeadBuses } from './controls.ts'
import { Room } from './room.ts'
import type { Setup } from './setup.ts'

/** An outage in the indices of a network, and per unit. */
export interface Alteration {
  opened: number[]
  closed: number[]
  lostSources: number[]
  lostBuses: number[]
  changes: BusChange[]
}

/** Finds the equipment that outages name. What is out of service already is passed over. */
export class EquipmentIndex {
  private readonly network: Network
  private readonly indices: Record<'buses' | 'branches' | 'generators' | 'dcLines', Map<number, number>>

  constructor(network: Network) {
    const indexBy = <Item>(items: Item[], keyOf: (item: Item) => number): Map<number, number> => {
      const index = new Map<number, number>()
      items.forEach((item, k) => index.set(keyOf(item), k))
      return index
    }
    const byRow = (items: { row: number }[]): Map<number, number> => indexBy(items, ({ row }) => row)
    this.network = network
    this.indices = {
      buses: indexBy(network.buses, ({ id }) => id),
      branches: byRow(network.branches),
      generators: byRow(network.generators),
      dcLines: byRow(network.dcLines),
    }
  }

  /** Throws an `InputError` if the outage cannot be carried out in full. */
  alterationOf(outage: Outage): Alteration {
    const { branches, generators, dcLines, baseMva } = this.network
    const { indices } = this
    // Most lists are of single branches.
    const sole = soleElementOf(outage)
    const branch = sole?.element === 'branch' ? indices.branches.get(sole.row) : undefined
    if (branch !== undefined) return { opened: [branch], closed: [], lostSources: [], lostBuses: [], changes: [] }
    const find = (map: Map<number, number>, keys: number[] = []): number[] => keys.flatMap((key) => map.get(key) ?? [])
    const lostBuses = find(indices.buses, outage.busIds)
    const onLostBus = <Item>(items: Item[], busesOf: (item: Item) => number[]): number[] =>
      lostBuses.length
        ? items.flatMap((item, k) => (busesOf(item).some((bus) => lostBuses.includes(bus)) ? k : []))
        : []
    const opened = [...find(indices.branches, outage.branchRows), ...onLostBus(branches, ({ from, to }) => [from, to])]
    const units = [...find(indices.generators, outage.generatorRows), ...onLostBus(generators, ({ bus }) => [bus])]
    const lines = [...find(indices.dcLines, outage.dcLineRows), ...onLostBus(dcLines, ({ from, to }) => [from, to])]
    const closed = (outage.closedBranchRows ?? []).map((row) => {
      if (!indices.branches.has(row))
        throw new InputError(`Branch ${row} cannot be closed: one of its buses is out of service.`)
      return indices.branches.get(row)!
    })
    const changes = (outage.changes ?? []).map((change) => {
      const locate = (id: number): number => {
        const bus = indices.buses.get(id)
        if (bus === undefined) throw new InputError(`Bus ${id} is not in service.`)
        if (
          change.quantity === 'generationMw' &&
          !generators.some((unit, g) => unit.bus === bus && !units.includes(g))
        ) {
          throw new InputError(`Bus ${id} has no running unit whose output could change.`)
        }
        return bus
      }
      const toBus = change.toBus === undefined ? undefined : locate(change.toBus)
      return { ...change, bus: locate(change.bus), toBus, add: change.add / baseMva }
    })
    return {
      opened: [...new Set(opened)],
      closed: [...new Set(closed)].filter((k) => !opened.includes(k)),
      lostSources: [
        ...new Set([...units, ...lines.flatMap((k) => [0, 1].map((end) => generators.length + 2 * k + end))]),
      ],
      lostBuses,
      changes,
    }
  }
}

/** Changes the setup's own arrays. A bus's units take a change of its generation in proportion to their output. */
function applyChanges({ network }: Circuit, changes: BusChange[], setup: Setup): void {
  const added = new Map<string, number>()
  const unitsAt = (bus: number): number[] =>
    network.generators.flatMap((unit, g) => (unit.bus === bus && setup.runs[g] ? g : []))
  const valueOf = (bus: number, quantity: BusChange['quantity']): number => {
    if (quantity === 'generationMw') return unitsAt(bus).reduce((sum, g) => sum + setup.sourceP[g], 0)
    const { loadP, loadQ, currentP, currentQ, shuntG, shuntB } = network.buses[bus]
    const values = {
      loadMw: loadP,
      loadMvar: loadQ,
      currentMw: currentP,
      currentMvar: currentQ,
      shuntMw: shuntG,
      shuntMvar: shuntB,
    }
    return values[quantity] + (added.get(`${quantity} ${bus}`) ?? 0)
  }
  const add = (bus: number, quantity: BusChange['quantity'], amount: number): void => {
    const before = valueOf(bus, quantity)
    added.set(`${quantity} ${bus}`, (added.get(`${quantity} ${bus}`) ?? 0) + amount)
    if (quantity === 'loadMw') setup.scheduledP[bus] -= amount
    else if (quantity === 'loadMvar') setup.scheduledQ[bus] -= amount
    else if (quantity === 'currentMw') setup.currents.push({ bus, p: amount, q: 0 })
    else if (quantity === 'currentMvar') setup.currents.push({ bus, p: 0, q: amount })
    else if (quantity === 'shuntMw') setup.terms.push({ bus, other: bus, g: amount, b: 0 })
    else if (quantity === 'shuntMvar') setup.terms.push({ bus, other: bus, g: 0, b: amount })
    else {
      const units = unitsAt(bus)
      for (const g of units) setup.sourceP[g] += amount * (before ? setup.sourceP[g] / before : 1 / units.length)
      setup.scheduledP[bus] += amount
    }
  }
  for (const { bus, quantity, scale, add: offset, toBus } of changes) {
    const amount = (scale - 1) * valueOf(bus, quantity) + offset
    add(bus, quantity, amount)
    if (toBus !== undefined) add(toBus, quantity, -amount)
  }
}

/** A DC line stops with the units behind one of its ends. An island that never had a unit lives on its DC lines. */
function strandedTerminals(
  { network, sources, islandOf: before }: Circuit,
  islandOf: Int32Array,
  runs: Uint8Array,
): number[] {
  const { generators } = network
  if (sources.length === generators.length) return []
  const fed = new Set(generators.flatMap(({ bus }, g) => (runs[g] ? islandOf[bus] : [])))
  const fedBefore = new Set(generators.map(({ bus }) => before[bus]))
  return network.dcLines.flatMap(({ from, to }, k) => {
    const stranded = [from, to].some((bus) => fedBefore.has(before[bus]) && !fed.has(islandOf[bus]))
    return stranded ? [generators.length + 2 * k, generators.length + 2 * k + 1] : []
  })
}

/** `parted` is what the one branch that is opened, if it is one, cuts off. */
function islandsAfter(
  circuit: Circuit,
  { opened, closed }: Setup,
  parted: Int32Array | undefined,
  room: Room,
): Int32Array {
  const { size, ends } = circuit
  if (closed.length || opened.length > 1) {
    const inService = room.copy('inService', circuit.inService)
    for (const k of opened) inService[k] = 0
    for (const k of closed) inService[k] = 1
    return componentsOf(size, ends, inService, room.filled('islandOf', Int32Array, size))
  }
  if (!parted) return circuit.islandOf
  const islandOf = room.copy('islandOf', circuit.islandOf)
  const lowest = parted.reduce((least, bus) => Math.min(least, bus))
  for (const bus of parted) islandOf[bus] = lowest
  return islandOf
}

/** The equations after an outage, from those of the intact grid. The arrays that differ come from `room`. */
export function alteredSetup(circuit: Circuit, base: Setup, alteration: Alteration, room = new Room()): Setup {
  const { network, sources } = circuit
  const { changes } = alteration
  const opened = alteration.opened.filter((k) => circuit.inService[k])
  const closed = alteration.closed.filter((k) => !circuit.inService[k])
  const terms: Term[] = []
  for (const k of opened) terms.push(...termsOf(network.branches[k], -1))
  for (const k of closed) terms.push(...termsOf(network.branches[k]))
  const setup: Setup = { ...base, opened, closed, terms, currents: [] }
  const parted = opened.length === 1 && !closed.length ? circuit.busesBeyond(opened[0]) : undefined
  if (!alteration.lostSources.length && !changes.length && opened.length <= 1 && !closed.length) {
    if (!parted) return setup
    // A spur with nothing but load, as most are.
    if (!circuit.regulatesRemotely && !base.controls.dead.length && !parted.some((bus) => circuit.plantAt.has(bus)))
      return { ...setup, controls: withDeadBuses(base.controls, parted, room) }
  }

  const islandOf = islandsAfter(circuit, setup, parted, room)
  const runs = (setup.runs = room.copy('runs', base.runs))
  for (const s of alteration.lostSources) runs[s] = 0
  const lost = [...alteration.lostSources, ...strandedTerminals(circuit, islandOf, runs)]
  if (lost.length || changes.length) {
    for (const name of ['sourceP', 'sourceQ', 'scheduledP', 'scheduledQ'] as const)
      setup[name] = room.copy(name, base[name])
  }
  for (const s of lost) {
    setup.scheduledP[sources[s].bus] -= setup.sourceP[s]
    setup.scheduledQ[sources[s].bus] -= setup.sourceQ[s]
    runs[s] = setup.sourceP[s] = setup.sourceQ[s] = 0
  }
  if (changes.length) applyChanges(circuit, changes, setup)
  setup.controls = controlsOf(circuit, { islandOf, runs }, base.point, { before: base.controls, room })
  return setup
}
