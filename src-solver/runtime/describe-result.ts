import { generatorCost, reserveOf } from '../network/dispatch.ts'
import { asInFile, RADIANS_PER_DEGREE, type DcLine, type Network } from '../network/network.ts'
import type { ModelResult, StateValues } from '../opf/read-result.ts'
import type { PowerFlow } from '../powerflow/power-flow.ts'
import type { Response } from '../powerflow/response.ts'
import { branchResults } from '../powerflow/branch-results.ts'
import type { BusResult, DcLineResult, GeneratorResult, OperatingPoint } from '../network/operating-point.ts'
import type { Solution } from './solution.ts'

export type SolutionTables = OperatingPoint & Pick<Solution, 'bindingLimits' | 'states'>

export interface Surroundings {
  network: Network
  /** An operator has no flow of the whole network, and so no parts of its prices. */
  flow?: PowerFlow
  /** By bus. */
  regionOf: ArrayLike<number>
}

/**
 * A price's energy part is the price at its island's slack bus, and its loss part what the extra losses of delivering
 * from there cost. The rest is congestion: what binding ratings, angle, voltage and reactive limits add.
 */
function busResults({ network, flow, regionOf }: Surroundings, state: StateValues): BusResult[] {
  const { baseMva } = network
  const delivery = flow?.deliveryFactors(state)
  return network.buses.map(({ id }, i) => {
    const lmp = state.price[i] / baseMva
    const lmpEnergy = delivery ? state.price[delivery.referenceOf[i]] / baseMva : NaN
    const lmpLoss = delivery ? lmpEnergy * (delivery.factors[i] - 1) : NaN
    return {
      id,
      region: regionOf[i],
      vm: state.voltagePu[i],
      vaDeg: state.angleRad[i] / RADIANS_PER_DEGREE,
      lmp,
      lmpEnergy,
      lmpLoss,
      lmpCongestion: lmp - lmpEnergy - lmpLoss,
      reactivePrice: state.reactivePrice[i] / baseMva,
      loadMw: asInFile(state.demand[i] * baseMva),
      loadMvar: asInFile(state.reactiveDemand[i] * baseMva),
      supplyMw: asInFile(state.supply[i] * baseMva),
      expectedShedMw: state.shed[i] * baseMva,
    }
  })
}

type DcTransfer = Omit<DcLineResult, 'qFromMvar' | 'qToMvar'>

export function dcTransfer({ buses, baseMva }: Network, line: DcLine, p: number): DcTransfer {
  const pToMw = ((1 - line.loss1) * p - line.loss0) * baseMva
  return { row: line.row, from: buses[line.from].id, to: buses[line.to].id, pFromMw: p * baseMva, pToMw }
}

export function operatingPoint(surroundings: Surroundings, state: StateValues): OperatingPoint {
  const { network, regionOf } = surroundings
  const { baseMva, buses } = network
  return {
    buses: busResults(surroundings, state),
    generators: network.generators.map((generator, g) => ({
      row: generator.row,
      bus: buses[generator.bus].id,
      region: regionOf[generator.bus],
      pMw: state.generatorP[g] * baseMva,
      qMvar: state.generatorQ[g] * baseMva,
      costPerHour: generatorCost(generator, state.generatorP[g], state.generatorQ[g]),
    })),
    branches: branchResults(network, state, regionOf),
    dcLines: network.dcLines.map((line, k) => ({
      ...dcTransfer(network, line, state.dcP[k]),
      qFromMvar: state.dcQFrom[k] * baseMva,
      qToMvar: state.dcQTo[k] * baseMva,
    })),
  }
}

/** A solved model in the planner's units. `renewableRows` hold no reserve, though their output differs between states. */
export function describeResult(
  surroundings: Surroundings,
  result: ModelResult,
  renewableRows: number[] = [],
): SolutionTables {
  const drawn = result.states.filter(({ key }) => key.startsWith('scenario'))
  const [forecast, ...scenarios] = [result.states[0], ...drawn].map((state) => operatingPoint(surroundings, state))
  const bindingLimits = result.bindingLimits.toSorted((a, b) => b.shadowPrice - a.shadowPrice)
  if (!scenarios.length) return { ...forecast, bindingLimits }
  const generators = forecast.generators.map((unit, g) => {
    const points = renewableRows.includes(unit.row) ? [forecast] : [forecast, ...scenarios]
    const { up, down } = reserveOf(points.map((state) => state.generators[g].pMw))
    return { ...unit, reserveUpMw: up, reserveDownMw: down }
  })
  const states = scenarios.map((point, scenario) => ({
    ...point,
    scenario,
    probability: drawn[scenario].weight,
    shedMw: point.buses.reduce((sum, bus) => sum + bus.expectedShedMw, 0),
  }))
  const buses = forecast.buses.map((bus, i) => {
    const shed = result.states.reduce((sum, state) => sum + state.weight * state.shed[i], 0)
    return { ...bus, expectedShedMw: shed * surroundings.network.baseMva }
  })
  return { ...forecast, buses, generators, bindingLimits, states }
}

/** The units with how each responds, and with the reserve that this takes where that is known, per unit. */
export function withResponse(
  units: GeneratorResult[],
  { response, reserves }: { response: Response; reserves?: Record<'min' | 'max', Float64Array> },
  baseMva: number,
): GeneratorResult[] {
  return units.map((unit, g) => {
    const participation = response.participation[g]
    const reserve = reserves && {
      reserveUpMw: participation && reserves.max[g] * baseMva,
      reserveDownMw: participation && reserves.min[g] * baseMva,
    }
    return { ...unit, participation, holdsVoltage: response.holdsVoltage[g] === 1, ...reserve }
  })
}
