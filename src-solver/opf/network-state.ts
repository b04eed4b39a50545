import { BUS_TYPE } from '../network/case.ts'
import type { Branch, Bus, Network, Range } from '../network/network.ts'
import type { NlpBuilder } from '../nlp/builder.ts'
import type { NodeRole } from '../nlp/problem.ts'
import { FlowTerm, type BusIndices } from './flow-term.ts'

/** How a region treats the far ends of its ties: as variables that it shares with their owners, or as its own copies. */
export type TieTreatment = 'shared' | 'copied'

/** Limits that keep a voltage meaningful, where the true ones are unknown or may give. */
export const ANY_VOLTAGE: Range = { min: 0.3, max: 1.7 }

/** Tells apart the network states of one problem. A scenario's number counts the solved ones, from 1. */
export type StateKey = 'forecast' | `scenario ${number}` | `outage ${string}`

export interface WeightedState {
  key: StateKey
  /** Its share in the cost: its prices are in proportion. */
  weight: number
}

export const FORECAST: WeightedState = { key: 'forecast', weight: 1 }

export interface StateOptions extends WeightedState {
  ties: TieTreatment
  /**
   * Given, the network's ties are its alone, at both ends. It then shares their far ends, whose balances it adds to, and
   * of its own buses these, by number. Far ends come before those of DC ties.
   */
  sharedBuses?: ReadonlySet<number>
  /** The caller will let limits give: voltage limits are left to it, and no limit is taken to imply another. */
  elastic?: boolean
  /**
   * At a bus on a tie, the guide weighs a line by the power of two nearest its admittance. The guide is linear, so what
   * a region sends of it could be solved for these weights.
   */
  roughGuide?: boolean
}

/** A row between limits, and the slack that carries its value; −1 where there is none. */
export interface LimitRows {
  rows: Int32Array
  slacks: Int32Array
}

/** One operating point. Its balance rows say: power leaving the bus + load − what the caller injects = 0. */
export interface NetworkState extends BusIndices {
  /** Its own: an outage's lacks what is lost. */
  network: Network
  options: StateOptions
  /** Two a branch, from end first. */
  ratings: LimitRows
  /** One a branch. */
  angles: LimitRows
}

const limitRows = (count: number): LimitRows => ({
  rows: new Int32Array(count).fill(-1),
  slacks: new Int32Array(count).fill(-1),
})

/** For each bus: the summed admittance of its branches, and whether one of them is a tie. */
interface BusSurvey {
  admittance: Float64Array
  onTie: Uint8Array
}

function surveyBuses({ buses, branches, ownBusCount }: Network): BusSurvey {
  const admittance = new Float64Array(buses.length).fill(1)
  const onTie = new Uint8Array(buses.length)
  for (const branch of branches) {
    admittance[branch.from] += branch.admittance
    admittance[branch.to] += branch.admittance
    if (branch.from >= ownBusCount || branch.to >= ownBusCount) onTie[branch.from] = onTie[branch.to] = 1
  }
  return { admittance, onTie }
}

function addBuses(
  builder: NlpBuilder,
  network: Network,
  { admittance, onTie }: BusSurvey,
  options: StateOptions,
): BusIndices {
  const { buses, ownBusCount } = network
  const angle = new Int32Array(buses.length)
  const voltage = new Int32Array(buses.length)
  const { sharedBuses } = options
  const summed = !!sharedBuses
  const pRow = new Int32Array(summed ? Math.max(ownBusCount, onTie.lastIndexOf(1) + 1) : ownBusCount)
  const qRow = new Int32Array(pRow.length)
  for (let i = 0; i < buses.length; i++) {
    const bus = buses[i]
    const owned = i < ownBusCount
    const isReference = bus.type === BUS_TYPE.reference
    // A reference has two balances and one free variable, so its block is singular until its neighbours are in it.
    let role: NodeRole | undefined = isReference ? { kind: 'late' } : undefined
    const isShared = owned && sharedBuses ? sharedBuses.has(bus.id) : onTie[i] && options.ties === 'shared'
    if (isShared) role = { kind: 'shared', key: `${options.key} bus ${bus.id}`, owned, summed }
    const node = builder.node(role)
    // No row holds the voltage at the far end of a DC tie. Left free, it would make the matrix singular.
    const isIdle = !owned && !onTie[i]
    angle[i] =
      isReference || isIdle
        ? builder.variable(node, bus.angleRad, bus.angleRad, bus.angleRad)
        : builder.variable(node, -Infinity, Infinity, bus.flatAngleRad)
    if (isIdle) voltage[i] = builder.variable(node, 1, 1, 1)
    else if (!owned && options.ties === 'shared') voltage[i] = builder.variable(node, -Infinity, Infinity, 1)
    else if (!owned || options.elastic) voltage[i] = builder.variable(node, ANY_VOLTAGE.min, ANY_VOLTAGE.max, 1)
    else voltage[i] = builder.variable(node, bus.voltageMin, bus.voltageMax, 1)
    if (i >= pRow.length) continue
    pRow[i] = builder.row(node, bus.loadP + bus.fixedP, admittance[i], options.weight)
    qRow[i] = builder.row(node, bus.loadQ + bus.fixedQ, admittance[i])
    if (bus.currentP) builder.linear(pRow[i], voltage[i], bus.currentP)
    if (bus.currentQ) builder.linear(qRow[i], voltage[i], bus.currentQ)
  }
  return { angle, voltage, pRow, qRow }
}

/**
 * Whether a rating already keeps a branch's angle within its limits, as it mostly does. The series current is at most
 * rating / V + the charging current, with V the from end's voltage behind its tap, and at least |y| V |sin(θf − θt − shift)|.
 */
export function ratingImpliesAngles(
  { rating, admittance, charging, tap, shiftRad, angleMin, angleMax }: Branch,
  from: Bus,
): boolean {
  const reach = Math.asin((rating * (tap / from.voltageMin) ** 2 + charging / 2) / admittance)
  return shiftRad - reach > angleMin && shiftRad + reach < angleMax
}

function addRatings(builder: NlpBuilder, { branches }: Network, { pRow }: BusIndices): LimitRows {
  const ratings = limitRows(2 * branches.length)
  const scales = new Float64Array(2 * branches.length)
  const { rows: firstRow, variables: firstSlack } = builder.size()
  let count = 0
  for (let end = 0; end < scales.length; end++) {
    const branch = branches[end >> 1]
    if (branch.rating === Infinity || (end & 1 ? branch.to : branch.from) >= pRow.length) continue
    ratings.rows[end] = firstRow + count
    ratings.slacks[end] = firstSlack + count
    scales[count++] = branch.admittance
  }
  builder.inequalities(-Infinity, 0, scales.subarray(0, count))
  return ratings
}

/** An end is rated where its bus has a balance, and a branch's angle is limited where its from end's has. */
export function addNetworkState(builder: NlpBuilder, network: Network, options: StateOptions): NetworkState {
  const { branches } = network
  const survey = surveyBuses(network)
  const bus = addBuses(builder, network, survey, options)
  const ratings = addRatings(builder, network, bus)
  const angles = limitRows(branches.length)
  branches.forEach((branch, k) => {
    const { from, to, angleMin, angleMax } = branch
    if (from >= bus.pRow.length || (angleMin === -Infinity && angleMax === Infinity)) return
    if (!options.elastic && ratingImpliesAngles(branch, network.buses[from])) return
    const { row, slack } = builder.inequality(angleMin, angleMax)
    angles.rows[k] = row
    angles.slacks[k] = slack
    builder.linear(row, bus.angle[from], 1)
    builder.linear(row, bus.angle[to], -1)
  })
  const guideWeight = ({ from, to, admittance }: Branch): number =>
    options.roughGuide && (survey.onTie[from] || survey.onTie[to]) ? 2 ** Math.round(Math.log2(admittance)) : admittance
  const flows = new FlowTerm(builder, network, bus, { ratingRows: ratings.rows, guideWeight })
  builder.rowTerm(flows)
  builder.guide(flows)
  return { ...bus, network, options, ratings, angles }
}
