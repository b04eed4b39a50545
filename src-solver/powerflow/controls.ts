import { BUS_TYPE } from '../network/case.ts'
import type { Circuit } from './circuit.ts'
import { regulatorsOf, type Regulator, type Situation } from './regulators.ts'
import { sharesByRange, type FlowPoint } from './response.ts'
import { Room } from './room.ts'

/** The bits of a bus's role. The kernel reads the first two. */
export const ROLE = {
  fixedAngle: 1,
  fixedVoltage: 2,
  /** Its P is whatever balances the island. */
  slack: 4,
  dead: 8,
} as const

const DEAD = ROLE.dead | ROLE.fixedAngle | ROLE.fixedVoltage

/** Who takes up the active power and who holds the voltages, on one topology. */
export interface Controls {
  role: Int32Array
  /** For each bus, the bus that fixes its island's angles; −1 if it is dead. */
  referenceOf: Int32Array
  references: number[]
  dead: number[]
  /** The references of the islands in which several buses share the imbalance, and each bus's share there. */
  sharing: number[]
  share: Float64Array
  /** Each source's part of the extra active power of its bus. A DC terminal has one only in an island without units. */
  takeP: Float64Array
  /** Controls that share this list differ only in dead buses without a plant. */
  regulators: Regulator[]
}

export interface Topology {
  islandOf: Int32Array
  /** By source. */
  runs: Uint8Array
}

/** MATPOWER's rule: the first reference bus with a unit, or else the first PV bus with one, or else the first source. */
function chooseReferences(
  { size, plants, network, busType }: Circuit,
  { islandOf, runs }: Topology,
  room: Room,
): Int32Array {
  const best = room.filled('referenceOf', Int32Array, size, -1)
  const bestMerit = room.filled('merit', Uint8Array, size)
  plants.forEach(({ bus, sources }) => {
    const island = islandOf[bus]
    for (let k = 0; k < sources.length; k++) {
      const merit = runs[sources[k]] * (sources[k] < network.generators.length ? 1 + busType[bus] : 1)
      if (merit <= bestMerit[island]) continue
      best[island] = bus
      bestMerit[island] = merit
    }
  })
  for (let i = size - 1; i >= 0; i--) best[i] = best[islandOf[i]]
  return best
}

/** The first unit on each reference bus takes up the active power. */
function giveToReferences({ circuit, runs }: Situation, { role, takeP }: Controls): void {
  const references = circuit.plants.filter(
    ({ bus }) => role[bus] & ROLE.slack || circuit.busType[bus] === BUS_TYPE.reference,
  )
  for (const { bus, sources } of references) {
    const isChosen = (role[bus] & ROLE.slack) > 0
    const first = sources.find((s) => runs[s] === 1 && (isChosen || s < circuit.network.generators.length))
    if (first === undefined) continue
    role[bus] |= ROLE.fixedAngle | ROLE.slack
    takeP[first] = 1
  }
}

/** An island that has lost all of its participating units falls back on shares by range. */
function giveToParticipants(
  { circuit, runs, referenceOf }: Situation,
  participation: Float64Array,
  controls: Controls,
): void {
  const { generators } = circuit.network
  const { role, share, takeP } = controls
  for (const reference of controls.references) {
    const units: number[] = []
    let total = 0
    for (let g = 0; g < generators.length; g++) {
      if (!runs[g] || referenceOf[generators[g].bus] !== reference) continue
      units.push(g)
      total += participation[g]
    }
    if (!units.length) takeP[circuit.sourceBus.findIndex((bus, s) => runs[s] === 1 && bus === reference)] = 1
    const byRange = total > 0 ? undefined : sharesByRange(units.map((g) => generators[g]))
    units.forEach((g, k) => (share[generators[g].bus] += takeP[g] = byRange ? byRange[k] : participation[g] / total))
    for (const g of units) takeP[g] &&= takeP[g] / share[generators[g].bus]
    if (units.every((g) => !takeP[g] || generators[g].bus === reference)) share[reference] = 0
    else {
      role[reference] &= ~ROLE.slack
      controls.sharing.push(reference)
    }
  }
}

function markHeldBuses(role: Int32Array, regulators: Regulator[]): void {
  regulators.forEach(({ bus, gain, atLimit }) => {
    role[bus] = gain || atLimit ? role[bus] & ~ROLE.fixedVoltage : role[bus] | ROLE.fixedVoltage
  })
}

/** The controls with the same regulators at other limits. */
export function withRegulators(controls: Controls, regulators: Regulator[]): Controls {
  const role = controls.role.slice()
  markHeldBuses(role, regulators)
  return { ...controls, role, regulators }
}

/** The controls once buses without a plant, which no unit regulates, are cut off. The arrays that differ come from `room`. */
export function withDeadBuses(controls: Controls, buses: Int32Array, room: Room): Controls {
  const role = room.copy('role', controls.role)
  const referenceOf = room.copy('referenceOf', controls.referenceOf)
  for (const bus of buses) {
    role[bus] = DEAD
    referenceOf[bus] = -1
  }
  return { ...controls, role, referenceOf, dead: [...controls.dead, ...buses].sort((a, b) => a - b) }
}

/** `before` are the same point's controls on another topology. The arrays come from `room`. */
export function controlsOf(
  circuit: Circuit,
  topology: Topology,
  point: FlowPoint,
  { before, room = new Room() }: { before?: Controls; room?: Room } = {},
): Controls {
  const { size, sources } = circuit
  const referenceOf = chooseReferences(circuit, topology, room)
  const situation: Situation = { circuit, point, runs: topology.runs, referenceOf }
  const role = room.filled('role', Int32Array, size)
  const references: number[] = []
  const dead: number[] = []
  for (let i = 0; i < size; i++) {
    if (referenceOf[i] < 0) dead.push(i)
    else if (referenceOf[i] === i) references.push(i)
  }
  for (const bus of dead) role[bus] = DEAD
  for (const bus of references) role[bus] = ROLE.fixedAngle | ROLE.slack
  const controls: Controls = {
    role,
    referenceOf,
    references,
    dead,
    sharing: [],
    share: room.filled('share', Float64Array, size),
    takeP: room.filled('takeP', Float64Array, sources.length),
    regulators: regulatorsOf(situation, references, before?.regulators ?? []),
  }
  if (point.response?.participation) giveToParticipants(situation, point.response.participation, controls)
  else giveToReferences(situation, controls)
  markHeldBuses(role, controls.regulators)
  return controls
}
