import { buildNetwork } from '../../network/build-network.ts'
import { BUS_TYPE, type PowerCase } from '../../network/case.ts'
import { NO_COST } from '../../network/cost-curve.ts'
import type { Schedule } from '../../network/dispatch.ts'
import type { Grid } from '../../network/grid.ts'
import type { BindingLimit, LikelyViolation } from '../../network/limits.ts'
import type { Generator, Network } from '../../network/network.ts'
import type { ScenarioSet } from '../../network/scenario-set.ts'
import { Uncertainty } from '../../opf/uncertainty.ts'
import type { FlowState } from '../../powerflow/flow-state.ts'
import { PowerFlow } from '../../powerflow/power-flow.ts'
import type { Response } from '../../powerflow/response.ts'
import { LimitSet, ViolationCount } from '../../powerflow/violations.ts'
import { freshScenarios, selectScenarios } from '../../scenarios/prepare.ts'
import type { ScenarioSettings } from '../../scenarios/settings.ts'
import type { ScenarioChoice } from '../../scenarios/choice.ts'
import { AT_FORECAST, type EndVoltage, type FlowRequest } from './operations.ts'

const FREE = { min: -Infinity, max: Infinity }

/** A scenario: the value of each column, or the forecast where there is none. */
type Loads = Pick<Uncertainty, 'busColumn' | 'unitColumn'> & { valueOr(column: number, forecast: number): number }

type Profile = Pick<Schedule, 'voltagePu' | 'angleRad'>

interface Operated {
  schedule: Schedule
  farEnds: EndVoltage[]
  bindingLimits: BindingLimit[]
}

/** An operator's own data, as its worker is given them. */
export interface RegionData {
  grid: Grid
  ownCase: PowerCase
  settings: ScenarioSettings
}

/** The region, with a source without limits at the far end of each tie that holds the voltage there and takes any power. */
function fedFromFarEnds(network: Network): Network {
  const { buses, ownBusCount, generators } = network
  const sources = buses.slice(ownBusCount).map((_, k): Generator => {
    const idle = { setP: 0, setQ: 0, setVoltage: 1, costP: NO_COST, capability: [], ramp: Infinity }
    return { ...idle, row: 0, bus: ownBusCount + k, p: FREE, q: FREE }
  })
  return {
    ...network,
    generators: [...generators, ...sources],
    buses: buses.map((bus, i) =>
      i < ownBusCount
        ? { ...bus, type: bus.type === BUS_TYPE.reference ? BUS_TYPE.pv : bus.type }
        : { ...bus, type: BUS_TYPE.reference, voltageMin: -Infinity, voltageMax: Infinity },
    ),
  }
}

/**
 * One region's part of the whole grid's power flows. It is told the voltages at the far ends of its ties and the grid's
 * imbalance, of which its units give their shares, and answers with the voltages at its own ends.
 */
export class RegionFlows {
  /** As in the operator's file. */
  readonly own: Network
  /** With the far ends' sources after its own units. Its loads are those of the flow last solved. */
  readonly network: Network
  /** The wind and solar units. */
  readonly unitRows: number[]
  readonly starBuses?: number[]
  /**
   * Of the region's own units. At first it is the paper's: the first unit at the grid's reference gives all, and those
   * off PQ buses hold their voltage.
   */
  response: Pick<Response, 'participation'> & Partial<Response>
  /** Those whose violations are counted. */
  limits: LimitSet
  /** Of the schedule that is operated. */
  bindingLimits: BindingLimit[] = []
  /** Is given each flow that the coordinator has settled. */
  onFlow?: (state: FlowState, scenario: number) => void
  private readonly data: RegionData
  private readonly flow: PowerFlow
  /** The buses at the ends of the AC ties, by rising number. */
  private readonly ends: Record<'own' | 'far', number[]>
  private schedule!: Schedule
  /** Where the forecast's flow and each unsettled scenario's last ended. */
  private readonly starts = new Map<number, Profile>()
  private drawn?: { key: string; uncertainty: Uncertainty }
  private count!: ViolationCount

  constructor(data: RegionData) {
    const { buses, branches, generators, ownBusCount } = (this.own = buildNetwork(data.grid))
    const onTies = branches.flatMap(({ from, to }) => (Math.max(from, to) < ownBusCount ? [] : [from, to]))
    const ends = [...new Set(onTies)].sort((a, b) => buses[a].id - buses[b].id)
    this.data = data
    this.ends = { own: ends.filter((bus) => bus < ownBusCount), far: ends.filter((bus) => bus >= ownBusCount) }
    this.network = fedFromFarEnds(this.own)
    this.flow = new PowerFlow(this.network)
    this.unitRows = this.scenariosOf({ count: 1, stream: 0 }).unitRows
    const slack = generators.findIndex(({ bus }) => buses[bus].type === BUS_TYPE.reference)
    const starBuses = (this.starBuses = data.ownCase.starBuses)
    this.response = { participation: Float64Array.from(generators, (_, g) => +(g === slack)) }
    this.limits = new LimitSet(this.network, { reactive: 'unit', unlimitedRows: this.unitRows, starBuses })
  }

  operate({ schedule, farEnds, bindingLimits }: Operated): void {
    const { buses, ownBusCount } = this.own
    const far = buses.slice(ownBusCount).map(({ id }) => farEnds.find((end) => end.id === id))
    this.schedule = schedule
    this.bindingLimits = bindingLimits
    this.starts.clear()
    this.starts.set(AT_FORECAST, {
      voltagePu: Float64Array.from([...schedule.voltagePu, ...far.map((end) => end?.voltagePu ?? 1)]),
      angleRad: Float64Array.from([...schedule.angleRad, ...far.map((end) => end?.angleRad ?? 0)]),
    })
    this.count = new ViolationCount(this.limits)
  }

  flows({ on, scenarios, portion, inputs, settled }: FlowRequest): Float64Array {
    const { ends, starts } = this
    const uncertainty = this.uncertaintyOf(on)
    const [inputWidth, width] = [1 + 2 * ends.far.length, 2 * ends.own.length]
    const answer = new Float64Array(scenarios.length * width).fill(NaN)
    scenarios.forEach((scenario, row) => {
      const valueOr = (column: number, forecast: number): number =>
        scenario === AT_FORECAST || column < 0
          ? forecast
          : forecast + portion * (uncertainty.value(scenario, column) - forecast)
      const state = this.solve(
        { ...uncertainty, valueOr },
        scenario,
        inputs.subarray(row * inputWidth, (row + 1) * inputWidth),
      )
      if (!state) return
      ends.own.forEach((bus, k) => answer.set([state.angleRad[bus], state.voltagePu[bus]], row * width + 2 * k))
      if (scenario !== AT_FORECAST || row === 0)
        starts.set(scenario, { voltagePu: state.voltagePu.slice(), angleRad: state.angleRad.slice() })
      if (!settled) return
      if (scenario !== AT_FORECAST) this.count.record(state, uncertainty.probability[scenario])
      this.onFlow?.(state, scenario)
    })
    if (settled) for (const scenario of starts.keys()) if (scenario !== AT_FORECAST) starts.delete(scenario)
    return answer
  }

  /** Those of the flows that were settled since `operate`, its ties' included. */
  violations(): LikelyViolation[] {
    return this.count.list()
  }

  private solve(
    { busColumn, unitColumn, valueOr }: Loads,
    scenario: number,
    input: Float64Array,
  ): FlowState | undefined {
    const { own, network, schedule, response, flow } = this
    own.buses.forEach(({ loadP }, i) => (network.buses[i].loadP = valueOr(busColumn[i], loadP)))
    const [generatorP, generatorQ] = [0, 1].map(() => new Float64Array(network.generators.length))
    generatorQ.set(schedule.generatorQ)
    schedule.generatorP.forEach((p, g) => {
      generatorP[g] = Math.min(p, valueOr(unitColumn[g], p)) + response.participation[g] * input[0]
    })
    const start = this.starts.get(scenario) ?? this.starts.get(AT_FORECAST)!
    const [voltagePu, angleRad] = [start.voltagePu.slice(), start.angleRad.slice()]
    this.ends.far.forEach((bus, k) => ([angleRad[bus], voltagePu[bus]] = input.subarray(1 + 2 * k)))
    const holdsVoltage = response.holdsVoltage && Uint8Array.from(generatorP, (_, g) => response.holdsVoltage![g] ?? 1)
    const point = { ...schedule, generatorP, generatorQ, voltagePu, angleRad, response: { holdsVoltage } }
    return flow.solve(point).converged ? flow.state : undefined
  }

  private uncertaintyOf(on: ScenarioChoice): Uncertainty {
    const key = JSON.stringify(on)
    if (this.drawn?.key !== key) this.drawn = { key, uncertainty: new Uncertainty(this.own, this.scenariosOf(on)) }
    return this.drawn.uncertainty
  }

  private scenariosOf(on: ScenarioChoice): ScenarioSet {
    const { ownCase, settings } = this.data
    if (on === 'study') return selectScenarios(ownCase, { ...settings, keep: 'all' }).all
    return freshScenarios(ownCase, settings, on.count, on.stream)
  }
}
