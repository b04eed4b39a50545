import { BlockLu, slotOf } from '../linalg/block-lu.ts'
import type { Voltages } from '../network/branch-flow.ts'
import type { Branch } from '../network/network.ts'
import type { Circuit } from './circuit.ts'
import { ROLE } from './controls.ts'
import type { FlowOutcome } from './newton.ts'
import type { PowerFlow } from './power-flow.ts'
import type { FlowPoint } from './response.ts'
import { setupOf, type Setup } from './setup.ts'

/** Voltages with more than this across a phase shifter's impedance were written without its shift in mind. */
const SHIFT_MISFIT_RAD = 0.35
/** The equations also have roots beyond the nose of the PV curve, or past the peak of a branch's power. */
const LOWEST_OPERABLE_PU = 0.5
const WIDEST_OPERABLE_RAD = Math.PI / 2

/** The angle across a branch's impedance, behind its phase shift, from −π to π. */
function angleOverImpedance({ from, to, shiftRad }: Branch, angleRad: ArrayLike<number>): number {
  const angle = angleRad[from] - angleRad[to] - shiftRad
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI))
}

/** The angles of the unloaded network: each reference's own, turned by the phase shifts along a tree from it. */
function shiftedAngles({ network, size, inService }: Circuit, { controls }: Setup): Float64Array {
  const links: Branch[][] = network.buses.map(() => [])
  network.branches.forEach(
    (branch, k) => inService[k] && [branch.from, branch.to].forEach((bus) => links[bus].push(branch)),
  )
  const angleRad = new Float64Array(size).fill(NaN)
  const reached = [...angleRad.keys()].filter((bus) => controls.role[bus] & ROLE.fixedAngle)
  for (const bus of reached) angleRad[bus] = network.buses[bus].angleRad
  for (const bus of reached) {
    for (const { from, to, shiftRad } of links[bus]) {
      const other = from + to - bus
      if (!Number.isNaN(angleRad[other])) continue
      angleRad[other] = angleRad[bus] + (bus === from ? -shiftRad : shiftRad)
      reached.push(other)
    }
  }
  return angleRad
}

/** Each bus's net power, with its island's surplus, which stands for the losses, drawn by the loads. */
function balancedPower({ network, size }: Circuit, { scheduledP, controls }: Setup): Float64Array {
  const { referenceOf } = controls
  const surplus = new Float64Array(size)
  const load = new Float64Array(size)
  const power = scheduledP.map((p, i) => p - network.buses[i].currentP - network.buses[i].shuntG)
  power.forEach((p, i) => {
    surplus[referenceOf[i]] += p
    load[referenceOf[i]] += Math.max(0, -p)
  })
  return power.map((p, i) =>
    p < 0 && surplus[referenceOf[i]] > 0 ? p * (1 + surplus[referenceOf[i]] / load[referenceOf[i]]) : p,
  )
}

/** Magnitudes of 1, and the angles of a DC power flow, phase shifts included. */
function dcStart(circuit: Circuit, setup: Setup): Voltages {
  const { network, size, positions, inService } = circuit
  const angleRad = shiftedAngles(circuit, setup)
  const lu = new BlockLu(circuit.pattern)
  const isFree = (bus: number): boolean => !(setup.controls.role[bus] & ROLE.fixedAngle)
  balancedPower(circuit, setup).forEach((p, bus) => {
    const own = lu.address(positions[bus], positions[bus])
    lu.values[own] = +!isFree(bus)
    lu.values[own + 3] = 1
    lu.vector[slotOf(positions[bus], 0)] = isFree(bus) ? p : 0
  })
  network.branches.forEach((branch, k) => {
    const weight = (inService[k] * branch.admittance) / branch.tap
    const flow = weight * angleOverImpedance(branch, angleRad)
    for (const [bus, other, sign] of [
      [branch.from, branch.to, 1],
      [branch.to, branch.from, -1],
    ]) {
      if (!isFree(bus)) continue
      lu.vector[slotOf(positions[bus], 0)] -= sign * flow
      lu.values[lu.address(positions[bus], positions[bus])] += weight
      if (isFree(other)) lu.values[lu.address(positions[bus], positions[other])] -= weight
    }
  })
  if (!lu.factor().singular) {
    lu.solve()
    for (let i = 0; i < size; i++) angleRad[i] += lu.vector[slotOf(positions[i], 0)]
  }
  return { voltagePu: new Float64Array(size).fill(1), angleRad }
}

/** Magnitudes of 1, and no angle across any impedance of a tree. */
function flatStart(circuit: Circuit, setup: Setup): Voltages {
  return { voltagePu: new Float64Array(circuit.size).fill(1), angleRad: shiftedAngles(circuit, setup) }
}

/**
 * Solves from the point's voltages, from DC angles and from a flat start, until one gives a root at which a grid could
 * run. If there are only other roots, it leaves the one with the least losses, and `operable` is false.
 */
export function solveFromAnyStart(flow: PowerFlow, point: FlowPoint): FlowOutcome & { operable: boolean } {
  const { circuit } = flow
  const branches = circuit.network.branches.filter((_, k) => circuit.inService[k])
  const given = (): Voltages => point
  const fresh = [dcStart, flatStart].map((start) => () => start(circuit, setupOf(circuit, point)))
  const misfits = branches.some(
    (branch) => branch.shiftRad && Math.abs(angleOverImpedance(branch, point.angleRad)) > SHIFT_MISFIT_RAD,
  )
  let outcome = { converged: false, iterations: 0 }
  let best: { start: Voltages; lossesPu: number } | undefined
  for (const startOf of misfits ? [...fresh, given] : [given, ...fresh]) {
    const start = startOf()
    outcome = flow.solve(point, { start })
    if (!outcome.converged) continue
    const { voltagePu, angleRad, lossesPu } = flow.state
    const collapsed = voltagePu.some((voltage) => voltage < LOWEST_OPERABLE_PU)
    const slipped = branches.some((branch) => Math.abs(angleOverImpedance(branch, angleRad)) > WIDEST_OPERABLE_RAD)
    if (!collapsed && !slipped) return { ...outcome, operable: true }
    if (!best || lossesPu < best.lossesPu) best = { start, lossesPu }
  }
  return { ...(best ? flow.solve(point, best) : outcome), operable: false }
}
