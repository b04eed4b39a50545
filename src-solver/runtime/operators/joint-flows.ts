import { LuDecomposition, Matrix } from 'ml-matrix'
import { dot, maxNorm } from '../../linalg/vectors.ts'
import type { ScenarioChoice } from '../../scenarios/choice.ts'
import { AT_FORECAST, type EndVoltage, type FlowRequest } from './operations.ts'
import type { CoordinatorPart } from './part.ts'
import { acEnds, tiesOf, tiesOfRegion } from './ties.ts'

/** Per unit and radians. The regions' own tolerance leaves a tenth of this in their voltages. */
const TOLERANCE = 1e-8
/** For the regions' responses by differences: far above their tolerance, and far below where the flows curve. */
const NUDGE = 1e-4
const MAX_STEPS = 30
/** A scenario far from the forecast is approached by these portions of its errors: a region alone may have no flow at once. */
const PORTIONS = [0.25, 0.5, 0.75, 0.9, 1]
const SCENARIOS_IN_A_MESSAGE = 250

/** Where a region's inputs and answers stand in the vector of all ends. */
interface Member {
  region: number
  inputs: number[]
  outputs: number[]
}

/** One flow under way: its unknowns, and the steps that led to them. */
interface Flow {
  scenario: number
  unknowns: Float64Array
  steps: Float64Array[]
}

interface SolveOptions {
  onProgress?(done: number): void
  tolerance?: number
}

type Loading = Pick<FlowRequest, 'on' | 'portion'> & { scenario: number }

interface Linearised {
  unknowns: Float64Array
  residual: Float64Array
  jacobian: LuDecomposition
}

/** Broyden's method, which keeps only its steps: turns a step by the forecast's Jacobian into one by its updates. */
function updated(step: Float64Array, steps: Float64Array[]): Float64Array {
  steps.forEach((before, k) => {
    const part = dot(before, step) / dot(before, before)
    const after = steps[k + 1]
    step = step.map((value, i) => (after ? value + part * after[i] : value / (1 - part)))
  })
  return step
}

/**
 * The power flows of a grid of one island that nobody has whole. The unknowns are x, the angle and magnitude at each end
 * of a tie, and the imbalance Δ. Each region gives its own ends as a function F of its far ends and of Δ, and the flow is
 * solved where F(x, Δ) = x. Turning all angles alike changes nothing, so the first stays as it is, and Δ takes its place.
 */
export class JointFlows {
  private readonly ask: (region: number, request: FlowRequest) => Promise<Float64Array>
  private readonly members: Member[]
  private readonly ids: number[]
  /** The schedule's voltages, with no imbalance. */
  private readonly start: Float64Array
  private readonly firstAngle: number
  private anchor?: Linearised

  constructor(part: CoordinatorPart, schedule: EndVoltage[], ask: JointFlows['ask']) {
    const ties = tiesOf(part)
    const regionOf = new Map(ties.flatMap((tie) => [[tie.from, tie.fromRegion] as const, [tie.to, tie.toRegion]]))
    this.ask = ask
    this.ids = [...acEnds(ties)].sort((a, b) => a - b)
    const byId = new Map(schedule.map((end) => [end.id, end]))
    this.start = Float64Array.from(this.ids.flatMap((id) => [byId.get(id)!.angleRad, byId.get(id)!.voltagePu]))
    this.firstAngle = this.start[0]
    this.start[0] = 0
    this.members = part.regions.map((region) => {
      const ends = acEnds(tiesOfRegion(ties, region))
      const places = (own: boolean): number[] =>
        this.ids.flatMap((id, k) => (ends.has(id) && (regionOf.get(id) === region) === own ? [2 * k, 2 * k + 1] : []))
      return { region, inputs: places(false), outputs: places(true) }
    })
  }

  /**
   * Solves the forecast by Newton's method from the schedule's voltages, from which the scenarios start if that diverges.
   * With `settle`, the regions are given the solution to read.
   */
  async anchorOn(on: ScenarioChoice, settle = false): Promise<boolean> {
    const forecast = { on, scenario: AT_FORECAST, portion: 1 }
    const solved = await this.byNewton(forecast, this.start)
    this.anchor = solved ?? (await this.linearise(forecast, this.start))
    if (solved && settle) await this.residuals([{ ...solved, scenario: AT_FORECAST, steps: [] }], on, true)
    return solved !== undefined
  }

  /** The imbalance in each of the first `count` scenarios, per unit; NaN where its flow diverged. */
  async solve(
    on: ScenarioChoice,
    count: number,
    { onProgress, tolerance = TOLERANCE }: SolveOptions = {},
  ): Promise<Float64Array> {
    const imbalances = new Float64Array(count).fill(NaN)
    const settle = async (flows: Flow[]): Promise<void> => {
      await this.residuals(flows, on, true)
      for (const flow of flows) imbalances[flow.scenario] = flow.unknowns[0]
    }
    for (let first = 0; this.anchor && first < count; first += SCENARIOS_IN_A_MESSAGE) {
      onProgress?.(first)
      const { unknowns, jacobian } = this.anchor
      const length = Math.min(SCENARIOS_IN_A_MESSAGE, count - first)
      let open = Array.from({ length }, (_, k): Flow => ({ scenario: first + k, unknowns, steps: [] }))
      const solved: Flow[] = []
      for (let step = 0; open.length && step < MAX_STEPS; step++) {
        const residuals = await this.residuals(open, on, false)
        open = open.filter((flow, k) => {
          if (!residuals[k].every(Number.isFinite)) return false
          if (maxNorm(residuals[k]) < tolerance) return !solved.push(flow)
          const chord = Float64Array.from(jacobian.solve(Matrix.columnVector(residuals[k])).to1DArray(), (v) => -v)
          const move = updated(chord, flow.steps)
          flow.steps.push(move)
          flow.unknowns = flow.unknowns.map((value, i) => value + move[i])
          return move.every(Number.isFinite)
        })
      }
      await settle(solved)
      for (let scenario = first; scenario < first + length; scenario++) {
        if (!Number.isNaN(imbalances[scenario])) continue
        let found: Linearised | undefined = this.anchor
        for (const portion of PORTIONS) found &&= await this.byNewton({ on, scenario, portion }, found.unknowns)
        if (found) await settle([{ ...found, scenario, steps: [] }])
      }
    }
    return imbalances
  }

  /** For the forecast, and for a scenario that is too far from it. It gives up once a step fails to lower the residual. */
  private async byNewton(load: Loading, start: Float64Array): Promise<Linearised | undefined> {
    for (let step = 0, unknowns = start, last = Infinity; step < MAX_STEPS; step++) {
      const linear = await this.linearise(load, unknowns)
      const size = linear ? maxNorm(linear.residual) : NaN
      if (size < TOLERANCE) return linear
      if (!linear || size > last) break
      // The start's own residual says little: it is in voltages, and knows nothing of the imbalance.
      if (step) last = size
      const move = linear.jacobian.solve(Matrix.columnVector(linear.residual))
      unknowns = unknowns.map((value, k) => value - move.get(k, 0))
    }
    return undefined
  }

  private endOf(unknowns: Float64Array, place: number): number {
    return place ? unknowns[place] : this.firstAngle
  }

  private inputOf({ inputs }: Member, unknowns: Float64Array): number[] {
    return [unknowns[0], ...inputs.map((place) => this.endOf(unknowns, place))]
  }

  /** F(x, Δ) − x of each flow. */
  private async residuals(flows: Flow[], on: ScenarioChoice, settled: boolean): Promise<Float64Array[]> {
    const scenarios = Int32Array.from(flows, ({ scenario }) => scenario)
    const residuals = flows.map(() => new Float64Array(2 * this.ids.length))
    const calls = this.members.map(async (member) => {
      const { region, outputs } = member
      const inputs = Float64Array.from(flows.flatMap(({ unknowns }) => this.inputOf(member, unknowns)))
      const answer = await this.ask(region, { on, portion: 1, scenarios, inputs, settled })
      flows.forEach(({ unknowns }, row) =>
        outputs.forEach(
          (place, k) => (residuals[row][place] = answer[row * outputs.length + k] - this.endOf(unknowns, place)),
        ),
      )
    })
    await Promise.all(calls)
    return residuals
  }

  /** Each region solves its flow as it is, and with each of its inputs nudged. */
  private async linearise({ on, scenario, portion }: Loading, unknowns: Float64Array): Promise<Linearised | undefined> {
    const residual = new Float64Array(unknowns.length)
    const matrix = Matrix.eye(unknowns.length, unknowns.length, -1).set(0, 0, 0)
    const calls = this.members.map(async (member) => {
      const { region, inputs, outputs } = member
      const input = this.inputOf(member, unknowns)
      const rows = [input, ...input.map((value, k) => input.with(k, value + NUDGE))]
      const scenarios = new Int32Array(rows.length).fill(scenario)
      const answer = await this.ask(region, {
        on,
        portion,
        scenarios,
        inputs: Float64Array.from(rows.flat()),
        settled: false,
      })
      outputs.forEach((place, k) => {
        residual[place] = answer[k] - this.endOf(unknowns, place)
        const slope = (nudged: number): number => (answer[(nudged + 1) * outputs.length + k] - answer[k]) / NUDGE
        matrix.set(place, 0, slope(0))
        inputs.forEach((column, i) => column && matrix.set(place, column, slope(i + 1)))
      })
    })
    await Promise.all(calls)
    if (!Number.isFinite(matrix.sum())) return undefined
    const jacobian = new LuDecomposition(matrix)
    return jacobian.isSingular() ? undefined : { unknowns, residual, jacobian }
  }
}
