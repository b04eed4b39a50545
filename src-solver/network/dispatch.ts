import type { Voltages } from './branch-flow.ts'
import { costAt } from './cost-curve.ts'
import type { Generator, Network } from './network.ts'

/** What the generators and DC lines of a network are set to, per unit and in its order. */
export interface Dispatch {
  generatorP: Float64Array
  generatorQ: Float64Array
  dcP: Float64Array
  dcQFrom: Float64Array
  dcQTo: Float64Array
}

/** A dispatch with the voltages that go with it, and the load that it supplies at each bus. */
export interface Schedule extends Dispatch, Voltages {
  voltagePu: Float64Array
  angleRad: Float64Array
  supply: Float64Array
}

/** The net power into each bus, at the forecast load, but for what goes with the voltage. */
export function injectionsOf(network: Network, dispatch: Dispatch): { p: Float64Array; q: Float64Array } {
  const p = new Float64Array(network.buses.map((bus) => -bus.loadP - bus.fixedP))
  const q = new Float64Array(network.buses.map((bus) => -bus.loadQ - bus.fixedQ))
  network.generators.forEach(({ bus }, g) => {
    p[bus] += dispatch.generatorP[g]
    q[bus] += dispatch.generatorQ[g]
  })
  network.dcLines.forEach(({ from, to, loss0, loss1 }, k) => {
    p[from] -= dispatch.dcP[k]
    p[to] += (1 - loss1) * dispatch.dcP[k] - loss0
    q[from] += dispatch.dcQFrom[k]
    q[to] += dispatch.dcQTo[k]
  })
  return { p, q }
}

export function generatorCost({ costP, costQ }: Generator, p: number, q: number): number {
  return costAt(costP, p) + (costQ ? costAt(costQ, q) : 0)
}

/** In $/h. A DC line between regions counts in its from end's. */
export function dispatchCost({ generators, dcLines, ownBusCount }: Network, dispatch: Dispatch): number {
  const { generatorP, generatorQ, dcP } = dispatch
  const units = generators.reduce((sum, unit, g) => sum + generatorCost(unit, generatorP[g], generatorQ[g]), 0)
  return dcLines.reduce(
    (sum, { cost, from }, k) => sum + (cost && from < ownBusCount ? costAt(cost, dcP[k]) : 0),
    units,
  )
}

/** The reserve that takes a unit from the first of its `outputs` to any other, in their unit. */
export function reserveOf(outputs: number[]): { up: number; down: number } {
  return { up: Math.max(...outputs) - outputs[0], down: outputs[0] - Math.min(...outputs) }
}
