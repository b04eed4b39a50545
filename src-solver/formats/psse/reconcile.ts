import { BUS_TYPE } from '../../network/case.ts'
import { sumOf } from '../../network/quantities.ts'
import { counted, figure, type Topic } from '../import-report.ts'
import { busLabel, isLive, type Draft, type DraftBus, type DraftUnit } from './draft.ts'
import { mismatchOf, type Node, type StoredState } from './stored-state.ts'
import type { Device, Terminal } from './terminals.ts'
import { unitLabel } from './units.ts'

/** How well the stored voltages solve the network, away from the devices whose output is not stored. */
export type Fit = 'solved' | 'nearly' | 'unsolved'

const NEARLY = { mismatchMva: 20, shareOfBuses: 0.15 }
/** How far a converter's power may be from what its settings give. */
const DOUBT = { mw: 0.5, mvar: 2, share: 0.02 }
/** A set point that is nearer than this to the stored voltage agrees with it. */
const VOLTAGE_ALLOWANCE = 2e-4
const REACTIVE_ALLOWANCE_MVAR = 0.1
const SHARE_ALLOWANCE_MVAR = 0.5

const DEVICE_ORDERS: Topic = {
  treatment: 'disagrees',
  what: 'devices whose set points are not what the stored voltages show',
  how: 'The set points hold, so a power flow will not return to the stored voltages.',
}
const VOLTAGE_ORDERS: Topic = {
  treatment: 'disagrees',
  what: 'voltage set points that differ from the stored voltages',
  how: 'The set points hold, so a power flow will not return to the stored voltages.',
}
const REACTIVE_LIMITS: Topic = {
  treatment: 'disagrees',
  what: 'plants whose stored reactive power is beyond their limits',
  how: 'A power flow with Q limits will not return to the stored voltages.',
}

const REACTIVE_SHARES: Topic = {
  treatment: 'disagrees',
  what: 'plants whose stored reactive power is not their share (RMPCT) of what holds a bus',
  how: 'The shares hold, so a power flow will not return to the stored voltages.',
}

function terminalsByNode({ nodeOf }: StoredState, devices: Device[]): Map<Node, Terminal[]> {
  return Map.groupBy(
    devices.flatMap((device) => (device.isOn ? device.terminals : [])),
    ({ bus }) => nodeOf.get(bus)!,
  )
}

export function judgeStoredState(draft: Draft, state: StoredState, devices: Device[]): Fit {
  const unknown = terminalsByNode(state, devices)
  const nodes = state.nodes.filter((node) => !unknown.has(node))
  const off = nodes.filter((node) => !(mismatchOf(node) <= node.allowanceMva))
  if (!off.length) return 'solved'
  const worst = off.reduce((a, b) => (mismatchOf(b) > mismatchOf(a) ? b : a))
  const isNear = mismatchOf(worst) < NEARLY.mismatchMva && off.length <= NEARLY.shareOfBuses * nodes.length
  draft.report.state(
    'disagrees',
    `The stored voltages are ${isNear ? 'not quite a' : 'no'} solution of this network: power does not balance at ${counted(off.length, 'bus', 'buses')}, ` +
      `by up to ${figure(mismatchOf(worst))} MVA at ${busLabel(worst.buses[0])}. They serve as the start of a power flow.`,
    sumOf(off, (node) => Math.abs(node.surplusMw)),
  )
  return isNear ? 'nearly' : 'unsolved'
}

/**
 * In a solved file, what is left over at a device's bus is its output. Where that bears out its settings, it is taken
 * in their place: it has the reactive power and the losses, which the settings give only roughly.
 */
export function settleTerminals(draft: Draft, state: StoredState, devices: Device[]): void {
  const gaps = new Map<Terminal, number>()
  const groups = terminalsByNode(state, devices)
  const doubtOf = ({ mw, doubtMw }: Terminal): number => doubtMw ?? DOUBT.share * Math.abs(mw)
  for (const [node, terminals] of groups) {
    const gapMw = node.surplusMw - sumOf(terminals, ({ mw }) => mw)
    const doubtMw = sumOf(terminals, doubtOf)
    if (!(Math.abs(gapMw) <= DOUBT.mw + node.allowanceMva + doubtMw)) {
      for (const terminal of terminals) gaps.set(terminal, gapMw)
      continue
    }
    const gapMvar = node.surplusMvar - sumOf(terminals, ({ mvar }) => mvar)
    const holders = terminals.filter(({ holds }) => holds)
    const takers = holders.length ? holders : terminals
    const weightOf = ({ holds, mw }: Terminal): number => (holds ? holds.qMax - holds.qMin : Math.abs(mw)) + 1e-9
    const weight = sumOf(takers, weightOf)
    // Those that hold the voltage end at the same place in their ranges.
    const middleOf = ({ holds, mvar }: Terminal): number => (holds ? -(holds.qMin + holds.qMax) / 2 : mvar)
    const sharedMvar = gapMvar + sumOf(takers, (terminal) => terminal.mvar - middleOf(terminal))
    for (const terminal of takers) terminal.mvar = middleOf(terminal) + (sharedMvar * weightOf(terminal)) / weight
    // An order is kept to the digit where rounding alone stands between it and the stored state.
    if (Math.abs(gapMw) <= node.allowanceMva || !doubtMw) continue
    for (const terminal of terminals) terminal.mw += (gapMw * doubtOf(terminal)) / doubtMw
  }
  for (const { name, terminals, isOn } of devices) {
    const off = terminals.find((terminal) => gaps.has(terminal))
    if (off) draft.report.add(DEVICE_ORDERS, { label: `${name} at ${busLabel(off.bus)}`, mw: gaps.get(off) })
    for (const { bus, holds, mvar } of isOn ? terminals : []) {
      // Its reactive power is worked out and not stored, so near a limit counts as at it.
      if (
        holds &&
        Math.min(holds.qMax + mvar, -mvar - holds.qMin) > Math.min(DOUBT.share * (holds.qMax - holds.qMin), DOUBT.mvar)
      )
        checkVoltage(draft, `${name} at ${busLabel(bus)}`, bus, { ...holds, qMvar: -mvar })
    }
  }
}

/** The running units at one bus that hold a voltage. */
interface Plant extends Record<'qMvar' | 'qMin' | 'qMax', number> {
  bus: DraftBus
  held: DraftBus
  units: DraftUnit[]
}

function plantsOf({ units, busById }: Draft): Plant[] {
  const byBus = Map.groupBy(
    units.filter(({ status }) => status),
    (unit) => busById.get(unit.bus!)!,
  )
  return [...byBus].flatMap(([bus, own]) => {
    if (bus.type === BUS_TYPE.pq || !isLive(bus)) return []
    const [qMvar, qMin, qMax] = (['qMvar', 'qMin', 'qMax'] as const).map((column) =>
      sumOf(own, (unit) => unit[column]!),
    )
    const limits = bus.type === BUS_TYPE.reference ? { qMin: -Infinity, qMax: Infinity } : { qMin, qMax }
    return { bus, held: busById.get(own.at(-1)!.regulatedBus!) ?? bus, units: own, qMvar, ...limits }
  })
}

/** Whether a power flow with Q limits would leave each plant where the file stores it. */
export function checkSetPoints(draft: Draft): void {
  const plants = plantsOf(draft)
  const roomOf = ({ qMvar, qMin, qMax }: Plant): number => Math.min(qMax - qMvar, qMvar - qMin)
  for (const plant of plants) {
    const { bus, held, units } = plant
    units.some(({ vm, machineId }) => checkVoltage(draft, unitLabel(bus, machineId), held, { ...plant, vm: vm! }))
    if (roomOf(plant) < -REACTIVE_ALLOWANCE_MVAR)
      draft.report.add(REACTIVE_LIMITS, { label: busLabel(bus), mvar: -roomOf(plant) })
  }
  const weightOf = ({ units }: Plant): number => units[0].reactiveWeight!
  for (const [held, group] of Map.groupBy(
    plants.filter((plant) => roomOf(plant) > REACTIVE_ALLOWANCE_MVAR),
    (plant) => plant.held,
  )) {
    const perWeight = sumOf(group, ({ qMvar }) => qMvar) / sumOf(group, weightOf)
    for (const plant of group) {
      const mvar = plant.qMvar - perWeight * weightOf(plant)
      if (Math.abs(mvar) > SHARE_ALLOWANCE_MVAR)
        draft.report.add(REACTIVE_SHARES, { label: `${busLabel(plant.bus)}, holding bus ${held.id}`, mvar })
    }
  }
}

/** A voltage below its set point is in order at the upper Q limit, and one above it at the lower. Tells whether it is not. */
function checkVoltage(
  draft: Draft,
  label: string,
  held: DraftBus,
  { vm, qMvar, qMin, qMax }: Record<'vm' | 'qMvar' | 'qMin' | 'qMax', number>,
): boolean {
  const room = held.vm < vm ? qMax - qMvar : qMvar - qMin
  if (Math.abs(held.vm - vm) <= VOLTAGE_ALLOWANCE || room <= REACTIVE_ALLOWANCE_MVAR) return false
  draft.report.add(VOLTAGE_ORDERS, {
    label: `${label}, set to ${figure(vm, 4)} pu with ${figure(held.vm, 4)} stored at bus ${held.id}`,
    rank: Math.abs(held.vm - vm),
  })
  return true
}
