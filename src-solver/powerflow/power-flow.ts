import { analyse, type BlockPattern } from '../linalg/symbolic.ts'
import type { Voltages } from '../network/branch-flow.ts'
import type { Network } from '../network/network.ts'
import { admittanceOf, type Admittance } from './admittance.ts'
import { busRolesOf, ROLE, type BusRoles } from './bus-roles.ts'
import { BusVoltages } from './bus-voltages.ts'
import { PowerFlowJacobian, visitRow } from './jacobian.ts'

const TOLERANCE_PU = 1e-8
const MAX_NEWTON_STEPS = 25
/** An old factorisation serves while each step leaves at most this share of the mismatch. */
const REUSE_CONTRACTION = 0.5

/** The net power that generators and loads put into each bus. */
export interface Injections {
  p: Float64Array
  q: Float64Array
}

export interface FlowOutcome {
  converged: boolean
  iterations: number
}

/** Sparse Newton power flow. One instance keeps its ordering for any number of solves. */
export class PowerFlow {
  readonly roles: BusRoles
  /** The last solution. */
  readonly voltages: BusVoltages
  private readonly admittance: Admittance
  private readonly pattern: BlockPattern
  private readonly jacobian: PowerFlowJacobian
  private anchor?: { voltages: BusVoltages; jacobian: PowerFlowJacobian; singular: boolean }

  constructor(network: Network) {
    this.admittance = admittanceOf(network)
    this.pattern = analyse(this.admittance)
    this.roles = busRolesOf(network, this.admittance)
    this.voltages = new BusVoltages(this.admittance)
    this.jacobian = new PowerFlowJacobian(this.admittance, this.pattern, this.roles.role)
  }

  /** `start` also gives the voltages that the PV and slack buses hold. */
  solve(injections: Injections, start: Voltages): FlowOutcome {
    this.voltages.set(start)
    for (let iterations = 0; ; iterations++) {
      const mismatch = this.loadMismatch(injections, this.jacobian)
      if (mismatch < TOLERANCE_PU) return { converged: this.voltages.voltagePu.every((v) => v > 0), iterations }
      if (!(mismatch < Infinity) || iterations === MAX_NEWTON_STEPS || this.jacobian.factor(this.voltages).singular) {
        return { converged: false, iterations }
      }
      this.takeStep(this.jacobian)
    }
  }

  /** Factorises once at `point`, for `solveNearAnchor` to start from. */
  anchorAt(point: Voltages): void {
    const voltages = this.anchor?.voltages ?? new BusVoltages(this.admittance)
    const jacobian = this.anchor?.jacobian ?? new PowerFlowJacobian(this.admittance, this.pattern, this.roles.role)
    voltages.set(point)
    this.anchor = { voltages, jacobian, ...jacobian.factor(voltages) }
  }

  /** Reuses the anchor's factorisation while that converges, and otherwise runs Newton's method from the anchor. */
  solveNearAnchor(injections: Injections): FlowOutcome {
    const { voltages, jacobian, singular } = this.anchor!
    this.voltages.copy(voltages)
    for (let iterations = 0, before = Infinity; !singular; iterations++) {
      const mismatch = this.loadMismatch(injections, jacobian)
      if (mismatch < TOLERANCE_PU) return { converged: true, iterations }
      if (iterations > 1 && !(mismatch < REUSE_CONTRACTION * before)) break
      before = mismatch
      this.takeStep(jacobian)
    }
    return this.solve(injections, voltages)
  }

  /** For each bus, the slack power that one more unit of load there takes: −J⁻ᵀ ∇(slack power). */
  deliveryFactors(point: Voltages): Float64Array {
    const { admittance, pattern, voltages } = this
    const { role } = this.roles
    const transpose = new PowerFlowJacobian(admittance, pattern, role, { transposed: true })
    const { vector } = transpose.lu
    voltages.set(point)
    if (transpose.factor(voltages).singular) return new Float64Array(role.length).fill(1)
    for (let slack = role.indexOf(ROLE.slack); slack >= 0; slack = role.indexOf(ROLE.slack, slack + 1)) {
      visitRow(admittance, voltages, slack, (_row, bus, _entry, block) => {
        vector[2 * pattern.positionOf[bus]] -= block[0]
        vector[2 * pattern.positionOf[bus] + 1] -= block[2]
      })
    }
    transpose.lu.solve()
    return Float64Array.from(role, (kind, bus) => (kind === ROLE.slack ? 1 : vector[2 * pattern.positionOf[bus]]))
  }

  /** Makes the mismatch the Jacobian's right-hand side, and returns its largest entry. */
  private loadMismatch(wanted: Injections, { lu }: PowerFlowJacobian): number {
    const { role } = this.roles
    const { positionOf } = this.pattern
    const { p, q } = this.voltages
    let largest = 0
    for (let i = 0; i < role.length; i++) {
      const active = (lu.vector[2 * positionOf[i]] = role[i] === ROLE.slack ? 0 : wanted.p[i] - p[i])
      const reactive = (lu.vector[2 * positionOf[i] + 1] = role[i] === ROLE.pq ? wanted.q[i] - q[i] : 0)
      largest = Math.max(largest, Math.abs(active), Math.abs(reactive))
    }
    return largest
  }

  private takeStep({ lu }: PowerFlowJacobian): void {
    lu.solve()
    this.voltages.move(lu.vector, this.pattern.positionOf)
  }
}
