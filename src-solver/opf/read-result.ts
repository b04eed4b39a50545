import { dispatchCost, reserveOf, type Dispatch, type Schedule } from '../network/dispatch.ts'
import type { NlpPart } from '../nlp/part.ts'
import type { BindingLimit } from '../network/limits.ts'
import { flowAtExcess } from './flow-term.ts'
import { visitEquipmentLimits, visitMargins, visitNetworkLimits, visitRampLimits, type LimitVisitor } from './limits.ts'
import type { ElementTables, Model, ModelState } from './model.ts'
import type { WeightedState } from './network-state.ts'
import { readSecurity, type SecurityOutcome } from './security.ts'

/** A solved state, per unit. Prices are in $/h for each per unit, given that the state comes about. */
export interface StateValues extends Schedule, WeightedState {
  price: Float64Array
  reactivePrice: Float64Array
  demand: Float64Array
  reactiveDemand: Float64Array
  shed: Float64Array
}

/** Sums that add up across regions. */
export interface Totals {
  totalCost: number
  generationCost: number
  expectedShedMw: number
  reserveCost: number
}

/** What a solved model hands in, for its own buses and in its network's order. */
export interface ModelResult {
  states: StateValues[]
  bindingLimits: BindingLimit[]
  readings?: ElementTables
  security?: SecurityOutcome
}

/** Shadow prices under this share of the typical price are what the barrier leaves on a limit that does not bind. */
const LEAST_SHADOW_PRICE = 1e-6
const BINDING_GAP_PU = 1e-4

function readDispatch({ units, dcLines }: ModelState, x: Float64Array): Dispatch {
  const values = (variables: number[]): Float64Array =>
    new Float64Array(variables).map((variable) => (variable < 0 ? 0 : x[variable]))
  return {
    generatorP: values(units.map((unit) => unit.p)),
    generatorQ: values(units.map((unit) => unit.q)),
    dcP: values(dcLines.map((line) => line.p)),
    dcQFrom: values(dcLines.map((line) => line.qFrom)),
    dcQTo: values(dcLines.map((line) => line.qTo)),
  }
}

function readState(state: ModelState, { x, derivatives }: NlpPart): StateValues {
  const { angle, voltage, pRow, qRow, options, network } = state.network
  const { buses, ownBusCount } = network
  const atBuses = (value: (bus: number) => number): Float64Array =>
    new Float64Array(ownBusCount).map((_, bus) => value(bus))
  const priceOf = (row: number): number => derivatives.multipliers[row] / (derivatives.costWeight * options.weight)
  const loads = Array.from({ length: ownBusCount }, (_, bus) => state.loadAt?.(bus, x))
  return {
    key: options.key,
    weight: options.weight,
    voltagePu: atBuses((bus) => x[voltage[bus]]),
    angleRad: atBuses((bus) => x[angle[bus]]),
    price: atBuses((bus) => priceOf(pRow[bus]) - (state.loadCredit ?? 0)),
    reactivePrice: atBuses((bus) => priceOf(qRow[bus])),
    demand: atBuses((bus) => loads[bus]?.demand ?? buses[bus].loadP),
    reactiveDemand: atBuses((bus) => loads[bus]?.reactiveDemand ?? buses[bus].loadQ),
    supply: atBuses((bus) => loads[bus]?.supply ?? buses[bus].loadP),
    shed: atBuses((bus) => loads[bus]?.shed ?? 0),
    ...readDispatch(state, x),
  }
}

/** A limit's shadow price is the sum over the states, and over a branch's two ends. */
function bindingLimits(model: Model, part: NlpPart): BindingLimit[] {
  const { x, derivatives } = part
  const pull = part.boundForces()
  const found = new Map<string, BindingLimit>()
  const margined = new Map(
    model.bands?.filter(({ quantity }) => quantity === 'rating').map((band) => [band.slack, band]),
  )
  /** A rating's row rises one for one with the flow at the rating, and more slowly a margin below it. */
  const slopeAt = (variable: number): number => {
    if (!margined.has(variable)) return 1
    const { max, over } = margined.get(variable)!
    const excess = x[variable] + x[over]
    return (2 * flowAtExcess(max, excess)) / (excess + 2 * max)
  }
  const visitor: LimitVisitor = {
    wanted(variable, side) {
      const force = side === 'lower' ? pull[variable] : -pull[variable]
      const gap = Math.abs(x[variable] - model.nlp[side][variable])
      return force > LEAST_SHADOW_PRICE && gap < Math.min(BINDING_GAP_PU, force)
    },
    visit({ variable, scale, atToEnd, kind, element, id, limit, unit }) {
      const key = `${element} ${id} ${kind} ${limit}`
      const price = (Math.abs(pull[variable]) * slopeAt(variable)) / (derivatives.costWeight * scale)
      const binding = found.get(key) ?? { kind, element, id, limit, unit, shadowPrice: 0 }
      binding.shadowPrice += price
      if (atToEnd) binding.toEndPrice = (binding.toEndPrice ?? 0) + price
      found.set(key, binding)
    },
  }
  for (const state of model.states) {
    visitNetworkLimits(state.network.network, state, visitor)
    visitEquipmentLimits(state.network.network, state, visitor)
  }
  visitRampLimits(model.network, model, visitor)
  visitMargins(model.network, model, visitor)
  return [...found.values()]
}

export function readResult(model: Model, part: NlpPart): ModelResult {
  const { network, security } = model
  const states = model.states.map((state) => readState(state, part))
  const busAt = new Map(security && network.buses.map(({ id }, i) => [id, i]))
  for (const { bus, active, reactive } of security?.terms.loadPrices ?? []) {
    states[0].price[busAt.get(bus)!] += active
    states[0].reactivePrice[busAt.get(bus)!] += reactive
  }
  return {
    states,
    security: security && readSecurity(security, part),
    readings: model.readings?.(part),
    bindingLimits: bindingLimits(model, part),
  }
}

/** From the case's own curves at the dispatch, with none of the solver's approximations. */
export function readTotals(
  { network, states, reserves, penalty = 0, reservePrice = 0 }: Model,
  x: Float64Array,
): Totals {
  const dispatches = states.map((state) => readDispatch(state, x))
  const costs = dispatches.map((dispatch, k) => dispatchCost(states[k].network.network, dispatch))
  let expectedCost = 0
  let shed = 0
  for (const [k, state] of states.entries()) {
    const { weight } = state.network.options
    expectedCost += weight * costs[k]
    shed += state.shortfall?.(x) ?? 0
    for (let bus = 0; state.loadAt && bus < network.ownBusCount; bus++)
      shed += weight * (state.loadAt(bus, x)?.shed ?? 0)
  }
  let reserve = 0
  reserves?.forEach((band, g) => {
    if (!band) return
    const { up, down } = reserveOf(dispatches.map(({ generatorP }) => generatorP[g]))
    reserve += up + down
  })
  const expectedShedMw = shed * network.baseMva
  const reserveCost = reservePrice * reserve * network.baseMva
  const shedCost = penalty * expectedShedMw
  return { totalCost: expectedCost + shedCost + reserveCost, generationCost: costs[0], expectedShedMw, reserveCost }
}
