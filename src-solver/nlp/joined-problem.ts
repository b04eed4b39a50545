import { dot, maxNorm } from '../linalg/vectors.ts'
import { BoundarySystem } from './boundary-system.ts'
import type {
  BoundaryVector,
  Convexification,
  Goal,
  Merit,
  PartMeasures,
  PartMerit,
  PartOperations,
  PartStep,
  Remote,
  StartRequest,
  StepLengths,
  StepRequest,
} from './part-protocol.ts'

export type Measures = Omit<PartMeasures, 'boundaryDualError' | 'rowShares'>
export type Step = Omit<PartStep, 'boundaryDualResidual' | 'residualShares'>

/** Awaited before each factorisation, by a solve that shares its thread with other work. */
export type Pause = () => Promise<void>

export interface JoinOptions {
  pause?: Pause
  /**
   * Asks for the predictor's right-hand side along with each factorisation, so that the parts work on it while the
   * boundary is factorised. It is wasted where the inertia is wrong, so operators, who send no more than is needed, do without.
   */
  sendsAhead?: boolean
}

/** The step with no barrier, with which every iteration towards the least cost begins. */
export const PREDICTOR: StepRequest = { kind: 'newton', barrier: 0, correction: 0 }

const MERIT = ['cost', 'violation', 'squaredViolation', 'logGaps'] as const
const MEASURES = [...MERIT, 'complementarity', 'boundCount', 'multiplierSum', 'rowCount'] as const
const STEP = [
  'costSlope',
  'squaredViolationSlope',
  'logSlope',
  'gapStepTimesMultiplier',
  'gapTimesMultiplierStep',
  'stepTimesStep',
] as const

/** One answer for all parts: `sums` are added and of `maxima` the largest is taken, always in the parts' order. */
function combine<Key extends string>(
  answers: Record<NoInfer<Key>, number>[],
  sums: readonly Key[],
  maxima: readonly Key[] = [],
): Record<Key, number> {
  const total = { ...answers[0] }
  for (const answer of answers.slice(1)) {
    for (const key of sums) total[key] += answer[key]
    for (const key of maxima) total[key] = Math.max(total[key], answer[key])
  }
  return total
}

/**
 * The parts of a problem, seen as one. Each part eliminates its interior (i), and the boundary (b) is solved here:
 *
 *     ⎡ K₁ᵢᵢ        K₁ᵢᵦ ⎤
 *     ⎢       K₂ᵢᵢ  K₂ᵢᵦ ⎥      S = Σₚ (Kₚᵦᵦ − Kₚᵦᵢ Kₚᵢᵢ⁻¹ Kₚᵢᵦ)
 *     ⎣ K₁ᵦᵢ  K₂ᵦᵢ  Kᵦᵦ  ⎦
 *
 * A central solve is one part with no boundary.
 */
export class JoinedProblem {
  private readonly parts: Remote<PartOperations>[]
  private readonly options: JoinOptions
  private boundary!: BoundarySystem
  private fixed: Float64Array = new Float64Array(0)
  private keptRowCount = 0
  private goal: Goal = 'cost'
  /** At the last trial point; undefined where no row is summed. */
  private summedRows?: Float64Array
  /** The predictor's right-hand sides for the last factorisation, where they were asked for ahead. */
  private ahead?: Promise<BoundaryVector[]>

  constructor(parts: Remote<PartOperations>[], options: JoinOptions = {}) {
    this.parts = parts
    this.options = options
  }

  async start(request: StartRequest): Promise<Measures> {
    this.goal = 'cost'
    const shapes = await this.ask((part) => part.prepare(request))
    this.boundary ??= new BoundarySystem(shapes)
    this.keptRowCount = shapes.reduce((count, shape) => count + shape.keptRowCount, 0)
    this.fixed = this.boundary.sum(shapes.map((shape) => shape.fixed))
    return this.begin(shapes.map((shape) => shape.start))
  }

  /** `convex`: the inertia is that of a minimum, with one negative eigenvalue for each row. */
  async factor(convexification: Convexification): Promise<{ convex: boolean; singular: boolean }> {
    const { pause, sendsAhead } = this.options
    await pause?.()
    const factored = this.ask((part) => part.factor(convexification))
    this.ahead = sendsAhead && this.goal === 'cost' ? this.ask((part) => part.forward(PREDICTOR)) : undefined
    this.ahead?.catch(() => {})
    const answers = await factored
    if (answers.some((answer) => answer.singular)) return { convex: false, singular: true }
    const { negative, singular } = this.boundary.factor(answers.map((answer) => answer.schur))
    return { convex: !singular && negative + combine(answers, ['negative']).negative === this.keptRowCount, singular }
  }

  /** With `check`, the step comes with its residuals. */
  async solve(request: StepRequest, { check }: { check: boolean }): Promise<Step> {
    const rhs = (request === PREDICTOR && this.ahead) || this.ask((part) => part.forward(request))
    this.ahead = undefined
    const shared = this.boundary.solve(await rhs)
    const steps = await this.ask((part, p) => part.backward({ shared: shared[p], check }))
    const step = combine(steps, STEP, ['primalReach', 'dualReach', 'primalResidual', 'dualResidual'])
    if (!check) return step
    step.dualResidual = Math.max(step.dualResidual, this.norm(steps.map((own) => own.boundaryDualResidual)))
    const residuals = this.boundary.sum(steps.map((own) => own.residualShares))
    step.primalResidual = Math.max(step.primalResidual, maxNorm(residuals))
    return step
  }

  async trial(alpha: number): Promise<Merit> {
    const answers = await this.ask((part) => part.trial(alpha))
    return this.withSummedRows(combine(answers, MERIT), answers)
  }

  async accept(lengths: StepLengths): Promise<Measures> {
    const rows = this.goal === 'violation' && this.summedRows && this.boundary.share(this.summedRows)
    return this.measures(await this.ask((part, p) => part.accept(rows ? { ...lengths, summedRows: rows[p] } : lengths)))
  }

  async aimAt(request: { goal: Goal; barrier: number }): Promise<Measures> {
    this.goal = request.goal
    const at = await this.begin(await this.ask((part) => part.aimAt(request)))
    // The parts have yet to learn the summed rows' values.
    return this.goal === 'violation' && this.summedRows ? this.accept({ primal: 0, dual: 0, barrier: 0 }) : at
  }

  private async begin(owned: BoundaryVector[]): Promise<Measures> {
    const values = this.boundary.share(this.boundary.sum(owned))
    return this.measures(await this.ask((part, p) => part.begin(values[p])))
  }

  private ask<Answer>(
    call: (part: Remote<PartOperations>, index: number) => Answer | Promise<Answer>,
  ): Promise<Answer[]> {
    return Promise.all(this.parts.map(call))
  }

  private measures(answers: PartMeasures[]): Measures {
    const total = this.withSummedRows(combine(answers, MEASURES, ['primalError', 'dualError']), answers)
    if (this.summedRows) total.primalError = Math.max(total.primalError, maxNorm(this.summedRows))
    total.dualError = Math.max(total.dualError, this.norm(answers.map((answer) => answer.boundaryDualError)))
    return total
  }

  private withSummedRows<Total extends Merit>(total: Total, answers: PartMerit[]): Total {
    if (!answers.some(({ rowShares }) => rowShares)) return total
    const rows = (this.summedRows = this.boundary.sum(answers.map(({ rowShares }) => rowShares)))
    for (let i = 0; i < rows.length; i++) total.violation += Math.abs(rows[i])
    total.squaredViolation += dot(rows, rows)
    return total
  }

  private norm(vectors: BoundaryVector[]): number {
    const total = this.boundary.sum(vectors)
    for (let i = 0; i < total.length; i++) if (this.fixed[i]) total[i] = 0
    return maxNorm(total)
  }
}
