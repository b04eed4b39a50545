import type { Dispatch } from '../network/dispatch.ts'
import type { Network } from '../network/network.ts'
import { ROLE } from './bus-roles.ts'
import type { Injections, PowerFlow } from './power-flow.ts'

/**
 * Each generator's output in a solved flow. The first unit at a slack bus takes up its active power. The units at a bus
 * that holds its voltage share its reactive power so that each stands at the same point of its range.
 */
export class UnitOutputs {
  readonly p: Float64Array
  readonly q: Float64Array
  private readonly flow: PowerFlow
  private readonly groups: { bus: number; units: number[]; floors: number[]; shares: number[] }[]

  constructor({ generators }: Network, flow: PowerFlow) {
    this.flow = flow
    this.p = new Float64Array(generators.length)
    this.q = new Float64Array(generators.length)
    const unitsAt = new Map<number, number[]>()
    generators.forEach(
      ({ bus }, g) => flow.roles.role[bus] !== ROLE.pq && unitsAt.set(bus, [...(unitsAt.get(bus) ?? []), g]),
    )
    this.groups = [...unitsAt].map(([bus, units]) => {
      const widths = units.map((g) => generators[g].q.max - generators[g].q.min)
      const total = widths.reduce((sum, width) => sum + width)
      if (total > 0 && total < Infinity) {
        return {
          bus,
          units,
          floors: units.map((g) => generators[g].q.min),
          shares: widths.map((width) => width / total),
        }
      }
      const takers = widths.map((width) => +(width === Infinity || total !== Infinity))
      const count = takers.reduce((sum, taker) => sum + taker)
      const floors = units.map((g) => Math.min(Math.max(0, generators[g].q.min), generators[g].q.max) || 0)
      return { bus, units, floors, shares: takers.map((taker) => taker / count) }
    })
  }

  /** `wanted` are the injections that the flow was solved for, and `dispatch` the set points in them. */
  update(dispatch: Dispatch, wanted: Injections): void {
    const { voltages, roles } = this.flow
    this.p.set(dispatch.generatorP)
    this.q.set(dispatch.generatorQ)
    for (const { bus, units, floors, shares } of this.groups) {
      if (roles.role[bus] === ROLE.slack) this.p[units[0]] += voltages.p[bus] - wanted.p[bus]
      let above = voltages.q[bus] - wanted.q[bus]
      for (let k = 0; k < units.length; k++) above += this.q[units[k]] - floors[k]
      for (let k = 0; k < units.length; k++) this.q[units[k]] = floors[k] + shares[k] * above
    }
  }
}
