import { BUS_TYPE } from '../network/case.ts'
import type { Circuit, Plant } from './circuit.ts'
import type { FlowPoint } from './response.ts'

/**
 * Units that regulate another bus give Q = gain × (set point − V there). That keeps the Jacobian sparse and shares the Q
 * among plants. The voltage is off by Q / gain.
 */
export const REMOTE_GAIN_PU = 1e8
/** A stored output this near a limit is at it. */
const STORED_Q_PU = 1e-3

/** The sources at one bus that hold a voltage. Controls share the regulators in which they do not differ. */
export interface Regulator {
  readonly bus: number
  readonly sources: number[]
  /** Each source gives its floor + its share × (the regulator's Q − the sum of the floors). */
  readonly floors: number[]
  readonly shares: number[]
  readonly regulatedBus: number
  readonly setVoltage: number
  /** Zero where the bus holds its own voltage, alone. */
  readonly gain: number
  readonly qMin: number
  readonly qMax: number
  /** 1 while it gives `qMax` instead of holding the voltage, and −1 while it gives `qMin`. */
  readonly atLimit: number
}

/** A point on one topology. `referenceOf` names each bus's island, and `runs` is by source. */
export interface Situation {
  circuit: Circuit
  point: FlowPoint
  runs: Uint8Array
  referenceOf: Int32Array
}

export const isRemote = ({ gain, atLimit }: Regulator): boolean => gain !== 0 && atLimit === 0

function holdsVoltage({ circuit, point, runs, referenceOf }: Situation, s: number): boolean {
  const { bus, q } = circuit.sources[s]
  if (!runs[s]) return false
  const chosen = point.response?.holdsVoltage
  // A DC terminal whose Q limits are one figure gives just that. MATPOWER files leave both at zero to mean nothing,
  // but a schedule that chooses who holds voltage has taken them at their word.
  if (s >= circuit.network.generators.length) return q.min < q.max || (q.min === 0 && !chosen)
  return chosen ? chosen[s] === 1 : circuit.busType[bus] !== BUS_TYPE.pq || referenceOf[bus] === bus
}

/** The sources each stand at the same point of their range; those without limits take all, alike. */
function regulatorOf({ circuit, point, referenceOf }: Situation, sources: number[], atLimit: number): Regulator {
  const { bus, setVoltage, regulatedBus = bus } = circuit.sources[sources.at(-1)!]
  const ranges = sources.map((s) => circuit.sources[s].q)
  const qMin = ranges.reduce((sum, { min }) => sum + min, 0)
  const qMax = ranges.reduce((sum, { max }) => sum + max, 0)
  const finite = qMax > qMin && qMax - qMin < Infinity
  const weights = ranges.map(({ min, max }) =>
    finite ? max - min : +(max - min === Infinity || qMax - qMin !== Infinity),
  )
  const total = weights.reduce((sum, weight) => sum + weight)
  // A plant that is cut off from the bus that it regulates keeps its own voltage.
  const regulates = point.atSetPoints && referenceOf[regulatedBus] === referenceOf[bus]
  return {
    bus,
    sources,
    floors: ranges.map(({ min, max }) => (finite ? min : Math.min(Math.max(0, min), max) || 0)),
    shares: weights.map((weight) => weight / total),
    regulatedBus: regulates ? regulatedBus : bus,
    setVoltage: regulates ? setVoltage : point.voltagePu[bus],
    gain: 0,
    qMin,
    qMax,
    // One without a range can hold nothing. MATPOWER finds that out only from a first solution.
    atLimit: atLimit || +(qMin === qMax && point.qLimits === true && point.switchBack !== false),
  }
}

/** By PSS/E's rules the swing bus has no Q limits, and a plant starts at a limit where its stored output and voltage show it. */
function byPsseRules({ circuit, point }: Situation, regulator: Regulator, isNew: boolean): Regulator {
  const { bus, sources, regulatedBus, setVoltage, qMin, qMax } = regulator
  if (circuit.busType[bus] === BUS_TYPE.reference) return { ...regulator, qMin: -Infinity, qMax: Infinity, atLimit: 0 }
  if (!isNew || sources.some((s) => s >= circuit.network.generators.length)) return regulator
  const stored = sources.reduce((sum, s) => sum + point.generatorQ[s], 0)
  const side = Math.sign(setVoltage - point.voltagePu[regulatedBus])
  return (side > 0 ? qMax - stored : stored - qMin) < STORED_Q_PU ? { ...regulator, atLimit: side } : regulator
}

/** Anew, where any of its sources holds voltage. */
function regulatorAt(situation: Situation, plant: Plant, was?: Regulator): Regulator | undefined {
  const { point } = situation
  const holders = plant.sources.filter((s) => holdsVoltage(situation, s))
  if (!holders.length) return undefined
  const regulator = regulatorOf(situation, holders, was?.atLimit ?? 0)
  return point.qLimits && point.psseRules ? byPsseRules(situation, regulator, !was) : regulator
}

function stillServes(situation: Situation, { bus, sources, regulatedBus }: Regulator, plant: Plant): boolean {
  let held = 0
  for (let k = 0; k < plant.sources.length; k++) {
    if (holdsVoltage(situation, plant.sources[k]) && sources[held++] !== plant.sources[k]) return false
  }
  return held === sources.length && situation.referenceOf[regulatedBus] === situation.referenceOf[bus]
}

/** Gives a gain to the regulators of each bus that another bus regulates. They take the first one's set point. */
function withGains({ sources }: Circuit, regulators: Regulator[]): Regulator[] {
  const weightOf = (regulator: Regulator): number => sources[regulator.sources[0]].reactiveWeight || 1
  const groups = new Map<number, { weight: number; setVoltage: number }>()
  for (const { bus, regulatedBus, setVoltage } of regulators) {
    if (bus !== regulatedBus && !groups.has(regulatedBus)) groups.set(regulatedBus, { weight: 0, setVoltage })
  }
  for (const regulator of regulators) {
    const group = groups.get(regulator.regulatedBus)
    if (group) group.weight += weightOf(regulator)
  }
  return regulators.map((regulator) => {
    const group = groups.get(regulator.regulatedBus)
    const gain = group ? (REMOTE_GAIN_PU * weightOf(regulator)) / group.weight : 0
    return gain === regulator.gain ? regulator : { ...regulator, gain, setVoltage: (group ?? regulator).setVoltage }
  })
}

/**
 * In the order of their buses. Those that stand at a limit `before` start there. An island in which no unit holds
 * voltage has no solution, so the units at its reference then do.
 */
export function regulatorsOf(situation: Situation, references: number[], before: Regulator[]): Regulator[] {
  const { circuit, point, runs, referenceOf } = situation
  const regulators: Regulator[] = []
  let next = 0
  circuit.plants.forEach((plant) => {
    const was = before[next]?.bus === plant.bus ? before[next++] : undefined
    const regulator = was && stillServes(situation, was, plant) ? was : regulatorAt(situation, plant, was)
    if (regulator) regulators.push(regulator)
  })
  for (const reference of references) {
    if (regulators.some(({ bus }) => referenceOf[bus] === reference)) continue
    const running = circuit.plantAt.get(reference)!.sources.filter((s) => runs[s])
    regulators.push(regulatorOf(situation, running, 0))
    regulators.sort((a, b) => a.bus - b.bus)
  }
  if (point.qLimits) keepOneHolding(regulators, references, referenceOf)
  return point.atSetPoints && circuit.regulatesRemotely ? withGains(circuit, regulators) : regulators
}

/** Where all of an island's regulators stand at a limit, the reference's, or else the first, holds its voltage. */
export function keepOneHolding(regulators: Regulator[], references: number[], referenceOf: Int32Array): void {
  for (const reference of references) {
    if (regulators.some(({ bus, atLimit }) => !atLimit && referenceOf[bus] === reference)) continue
    const own = regulators.findIndex(({ bus }) => bus === reference)
    const k = own < 0 ? regulators.findIndex(({ bus }) => referenceOf[bus] === reference) : own
    regulators[k] = { ...regulators[k], atLimit: 0 }
  }
}
