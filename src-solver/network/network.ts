import type { CostCurve } from './cost-curve.ts'

// The equipment in service, per unit and in radians. `row` is the row of the user's file, counted from 1;
// `bus`, `from` and `to` index `Network.buses`.

export interface Range {
  min: number
  max: number
}

/** At voltage V it draws P = loadP + fixedP + currentP · V + shuntG · V², and Q = loadQ + fixedQ + currentQ · V − shuntB · V². */
export interface Bus {
  id: number
  /** MATPOWER's bus type. */
  type: number
  /** The whole load at 1 pu, which is what scenarios vary. */
  loadP: number
  loadQ: number
  /** What is not load, less the parts of the load that `currentP` and `shuntG` count again. */
  fixedP: number
  fixedQ: number
  currentP: number
  currentQ: number
  shuntG: number
  shuntB: number
  voltageMin: number
  voltageMax: number
  /** As in the file. A reference bus is held at this angle. */
  voltagePu: number
  angleRad: number
  /** The angle of the island's reference. */
  flatAngleRad: number
}

/** The π model: If = yff·Vf + yft·Vt and It = ytf·Vf + ytt·Vt, with y = g + jb. */
export interface Branch {
  row: number
  from: number
  to: number
  gff: number
  bff: number
  gft: number
  bft: number
  gtf: number
  btf: number
  gtt: number
  btt: number
  /** The size of the series admittance. */
  admittance: number
  /** Twice the most shunt admittance that the from end has, behind its tap. */
  charging: number
  tap: number
  shiftRad: number
  /** Infinite where there is none, as are the limits on θf − θt. */
  rating: number
  /** After an outage: the second rating, or else the first. */
  emergencyRating: number
  angleMin: number
  angleMax: number
}

/** p · P + q · Q ≤ limit, with p² + q² = 1. */
export interface CapabilityLimit {
  p: number
  q: number
  limit: number
}

export interface Generator {
  row: number
  bus: number
  p: Range
  q: Range
  setP: number
  setQ: number
  setVoltage: number
  /** The bus that a power flow holds at `setVoltage`, where that is not its own. */
  regulatedBus?: number
  /** Units at several buses that hold one bus share its reactive power in proportion to this. */
  reactiveWeight?: number
  costP: CostCurve
  costQ?: CostCurve
  capability: CapabilityLimit[]
  /** Q / P of a dispatchable load. */
  reactiveRatio?: number
  /** The most reserve that it can hold each way. */
  ramp: number
}

/** Draws P at `from`, and delivers P − (loss0 + loss1 · P) at `to`. */
export interface DcLine {
  row: number
  from: number
  to: number
  p: Range
  qFrom: Range
  qTo: Range
  loss0: number
  loss1: number
  setP: number
  setVoltageFrom: number
  setVoltageTo: number
  cost?: CostCurve
}

export interface Network {
  baseMva: number
  buses: Bus[]
  /** In a region, the buses from here on are copies of the far ends of its ties. */
  ownBusCount: number
  generators: Generator[]
  branches: Branch[]
  dcLines: DcLine[]
}

export const RADIANS_PER_DEGREE = Math.PI / 180

/** Takes off the rounding error of a figure's trip through per unit or radians. */
export function asInFile(value: number): number {
  // The same as below, for the short figures that most files hold, and twenty times as fast.
  const short = Math.round(value * 1e6) / 1e6
  const size = Math.abs(value)
  return size < 1e7 && Math.abs(value - short) <= 4e-15 * size ? short + 0 : +value.toPrecision(14)
}
