import { withRegulators } from './controls.ts'
import type { FlowState } from './flow-state.ts'
import { STRIDE, type Lanes } from './lanes.ts'
import { keepOneHolding, type Regulator } from './regulators.ts'
import { otherQ, type Setup } from './setup.ts'
import { VIOLATION_MARGIN } from './violations.ts'

/** A regulator switches only beyond these, so that rounding does not move it. */
const REACTIVE_MARGIN_PU = 1e-6
const VOLTAGE_MARGIN_PU = 1e-7
/** A regulator that has come back from its limit this often is hunting, and stays at the limit. */
const MAX_RETURNS = 4

/** Whether a regulator stands at a limit although its voltage is on the side from which it could hold it. */
function couldHold(
  { regulatedBus, setVoltage, gain, atLimit, qMin, qMax }: Regulator,
  voltagePu: (bus: number) => number,
  margin: number,
): boolean {
  const droop = gain && (atLimit > 0 ? qMax : qMin) / gain
  return qMin < qMax && atLimit * (voltagePu(regulatedBus) + droop - setVoltage) > margin
}

/** The regulators that a solution leaves on the wrong side of a limit: those that were not switched back, or hunted. */
export function stuckRegulators({ setup, voltagePu }: FlowState): Regulator[] {
  if (!setup.point.qLimits) return []
  const voltageAt = (bus: number): number => voltagePu[bus]
  return setup.controls.regulators.filter((regulator) => couldHold(regulator, voltageAt, VIOLATION_MARGIN))
}

/** With every regulator that has a range holding its voltage, and free to switch back. None if it is so already. */
export function released(setup: Setup): Setup | undefined {
  const { point, controls } = setup
  const isHeldBack = ({ atLimit, qMin, qMax }: Regulator): boolean => atLimit !== 0 && qMin < qMax
  if (!point.qLimits || (point.switchBack !== false && !controls.regulators.some(isHeldBack))) return undefined
  const regulators = controls.regulators.map((regulator) =>
    isHeldBack(regulator) ? { ...regulator, atLimit: 0 } : regulator,
  )
  return { ...setup, point: { ...point, switchBack: true }, controls: withRegulators(controls, regulators) }
}

/** Decides, from one solution to the next, which regulators stand at a reactive limit. */
export class LimitSwitching {
  private readonly returns = new Map<number, number>()

  /**
   * The setup to solve next, or none if the lane's solution stands. A regulator past a limit is put at it, and one at
   * a limit comes back once its voltage is on the other side of the set point. Only those that are past their limit
   * by at least `portion` of the worst excess are switched.
   */
  next(lanes: Lanes, lane: number, portion = 0): Setup | undefined {
    const setup = lanes.setups[lane]!
    if (!setup.point.qLimits) return undefined
    const { voltage, q } = lanes.field
    const { controls } = setup
    const maxReturns = setup.point.switchBack === false ? 0 : MAX_RETURNS
    const excessOf = (regulator: Regulator): number => {
      const given = q[STRIDE * regulator.bus + lane] - otherQ(setup, regulator)
      return regulator.atLimit ? 0 : given - Math.min(Math.max(given, regulator.qMin), regulator.qMax)
    }
    const voltageAt = (bus: number): number => voltage[STRIDE * bus + lane]
    const comesBack = (regulator: Regulator): boolean =>
      couldHold(regulator, voltageAt, regulator.gain ? REACTIVE_MARGIN_PU / regulator.gain : VOLTAGE_MARGIN_PU) &&
      (this.returns.get(regulator.bus) ?? 0) < maxReturns
    const excesses = controls.regulators.map(excessOf)
    const worst = excesses.reduce((most, excess) => Math.max(most, Math.abs(excess)), 0)
    const least = Math.max(REACTIVE_MARGIN_PU, portion * worst)
    if (worst < least && !controls.regulators.some(comesBack)) return undefined

    const regulators = controls.regulators.map((regulator, k) => {
      if (Math.abs(excesses[k]) >= least) return { ...regulator, atLimit: Math.sign(excesses[k]) }
      if (!comesBack(regulator)) return regulator
      this.returns.set(regulator.bus, (this.returns.get(regulator.bus) ?? 0) + 1)
      return { ...regulator, atLimit: 0 }
    })
    keepOneHolding(regulators, controls.references, controls.referenceOf)
    if (regulators.every(({ atLimit }, k) => atLimit === controls.regulators[k].atLimit)) return undefined
    return { ...setup, controls: withRegulators(controls, regulators) }
  }
}
