import type { Kernel } from '../kernel/functions.ts'
import type { Inertia } from '../linalg/block-ldl.ts'
import { Bounds } from './bounds.ts'
import {
  addJacobianProduct,
  addJacobianTransposed,
  derivativesOf,
  differentiate,
  differentiateGuides,
  evaluate,
} from './evaluate.ts'
import { KktSystem, kktVector, type KktVector } from './kkt.ts'
import {
  EXACT,
  PINNED,
  type BoundaryVector,
  type Convexification,
  type Goal,
  type PartMeasures,
  type PartMerit,
  type PartOperations,
  type PartShape,
  type PartStep,
  type StartRequest,
  type StepLengths,
  type StepRequest,
} from './part-protocol.ts'
import type { Derivatives, Nlp } from './problem.ts'
import { SharedVariables } from './shared-variables.ts'

/** How far inside its bounds a variable starts. A warm start's margin shrinks with its barrier. */
const MARGIN = { cold: 0.1, unjammed: 1e-3, asItIs: 1e-6 } as const
/** δ of the Newton system. Soft rows turn it into that of least squares, and very soft ones drop out. */
const ROW_SOFTNESS: Record<Goal, number> = { cost: 0, violation: 1, guides: PINNED }
/** Of the regularisation, what goes on the diagonal too. */
const DIAGONAL_SHARE = 1e-1
/** Holds variables that the guides fix only relative to each other. */
const GUIDE_DAMPING = 1e-6

/** The iterate of one problem, or of one part of a split problem, and all the vector work on it. */
export class NlpPart implements PartOperations {
  readonly nlp: Nlp
  readonly x: Float64Array
  readonly derivatives: Derivatives
  /** ∇f + Jᵀy, weighted by `costWeight`. Of a shared variable's, this part's share. */
  private readonly pull: Float64Array
  private readonly kernel: Kernel
  private readonly rows: Float64Array
  private readonly kkt: KktSystem
  private readonly bounds: Bounds
  private readonly shared: SharedVariables
  private readonly rhs: KktVector
  private readonly step: KktVector
  private readonly residual: KktVector
  private readonly correction: KktVector
  /** The last trial point and its rows, but for the summed ones. */
  private readonly tried: KktVector
  private merit: PartMerit = { cost: 0, violation: 0, squaredViolation: 0, logGaps: 0 }
  private costWeight = 1
  private goal: Goal = 'cost'
  /** What the stored Hessian has had done to it. */
  private applied = EXACT
  private refining = false

  constructor(nlp: Nlp) {
    this.nlp = nlp
    this.kernel = nlp.arena.kernel
    ;({ x: this.x, y: this.rows } = kktVector(nlp))
    this.pull = nlp.arena.reals(this.x.length)
    this.derivatives = derivativesOf(nlp)
    this.kkt = new KktSystem(nlp)
    this.bounds = new Bounds(nlp)
    this.shared = new SharedVariables(nlp, this.kkt)
    this.rhs = kktVector(nlp)
    this.step = kktVector(nlp)
    this.residual = kktVector(nlp)
    this.correction = kktVector(nlp)
    this.tried = kktVector(nlp)
  }

  prepare({ costWeight, barrier, from }: StartRequest): PartShape {
    const { nlp, x, bounds, shared } = this
    this.goal = from === 'cold' ? 'guides' : 'cost'
    const { multipliers } = this.derivatives
    // Multipliers are in proportion to the cost's weight, which a warm start may have changed.
    this.kernel.setScaled(
      multipliers.length,
      multipliers,
      costWeight / (this.derivatives.costWeight || costWeight),
      multipliers,
    )
    this.costWeight = this.derivatives.costWeight = costWeight
    if (from === 'cold') {
      this.copy(x, nlp.start)
      bounds.reset(x, { margin: MARGIN.cold, barrier })
    } else {
      evaluate(nlp, x, this.rows)
      this.findPull()
      bounds.reset(x, { margin: Math.min(MARGIN.cold, 3 * Math.sqrt(barrier)), barrier, pull: this.pull })
    }
    const isFixed = this.cleared(this.tried.x)
    bounds.setFixed(isFixed, 1)
    return {
      keys: shared.keys,
      schur: this.kkt.ldl.schurPattern(),
      keptRowCount: this.kkt.keptRowCount,
      start: shared.owned(x),
      fixed: shared.owned(isFixed),
    }
  }

  begin(sharedValues: BoundaryVector): PartMeasures {
    this.shared.setCopies(this.x, sharedValues)
    this.cleared(this.step.x)
    this.trial(0)
    return this.accept({ primal: 0, dual: 0, barrier: 0 })
  }

  factor(convexification: Convexification): Inertia & { schur: Float64Array } {
    const { kernel, kkt } = this
    const { diagonal } = kkt
    const { curvature } = this.derivatives
    const guided = this.goal === 'guides'
    if (!guided) this.convexify(convexification)
    const added = guided ? GUIDE_DAMPING : DIAGONAL_SHARE * convexification.regularisation
    kernel.addScaled(diagonal.length, diagonal, curvature, added, this.shared.ownership)
    this.bounds.addCurvature(diagonal)
    this.bounds.setFixed(diagonal, PINNED)
    if (guided) {
      // Another part may hold all that guides a summed node.
      for (const { variable, summed } of this.shared.entries) if (summed) curvature[variable] ||= Number.MIN_VALUE
      kernel.pinFlat(diagonal.length, diagonal, curvature, PINNED)
    }
    return { ...kkt.factor(ROW_SOFTNESS[this.goal]), schur: kkt.ldl.schurValues() }
  }

  forward(request: StepRequest): BoundaryVector {
    const { kernel, rhs } = this
    this.refining = request.kind === 'refine'
    if (request.kind === 'newton') {
      kernel.setScaled(rhs.x.length, rhs.x, -1, this.pull)
      kernel.setScaled(rhs.y.length, rhs.y, this.goal === 'cost' ? -1 : 0, this.rows)
      this.bounds.aim(request.barrier, request.correction, rhs.x)
    }
    this.kkt.forward(this.refining ? this.residual : rhs)
    return this.kkt.ldl.boundaryVector.slice()
  }

  backward({ shared, check }: { shared: BoundaryVector; check: boolean }): PartStep {
    const { kernel, kkt, rhs, step, residual, correction } = this
    kkt.ldl.boundaryVector.set(shared)
    if (this.refining) {
      kkt.backward(residual, correction)
      for (const key of ['x', 'y'] as const)
        kernel.addScaled(step[key].length, step[key], step[key], 1, correction[key])
    } else {
      kkt.backward(rhs, step)
      this.shared.noteStep(step.x)
    }
    this.bounds.setFixed(step.x, 0)

    const report = {
      ...this.bounds.follow(step.x),
      costSlope: kernel.dot(step.x.length, this.derivatives.gradient, step.x),
      squaredViolationSlope: this.goal === 'violation' ? this.squaredViolationSlope() : 0,
    }
    if (!check)
      return { ...report, primalResidual: 0, dualResidual: 0, boundaryDualResidual: new Float64Array(shared.length) }
    kkt.residual(rhs, step, residual)
    this.bounds.setFixed(residual.x, 0)
    const { interior, boundary } = this.shared.splitNorm(residual.x)
    const residualShares = kkt.summed.take(residual.y)
    const primalResidual = kernel.maxNorm(residual.y.length, residual.y)
    kkt.summed.put(residual.y, residualShares)
    return { ...report, primalResidual, residualShares, dualResidual: interior, boundaryDualResidual: boundary }
  }

  trial(alpha: number): PartMerit {
    const { kernel } = this
    const { x, y: rows } = this.tried
    kernel.addScaled(x.length, x, this.x, alpha, this.step.x)
    const guided = this.goal === 'guides'
    this.merit = {
      cost: guided ? 0 : this.costWeight * evaluate(this.nlp, x, rows),
      rowShares: guided ? undefined : this.kkt.summed.take(rows),
      violation: kernel.sumOfMagnitudes(rows.length, rows),
      squaredViolation: kernel.dot(rows.length, rows, rows),
      logGaps: this.bounds.logSum(alpha),
    }
    return this.merit
  }

  accept({ primal, dual, barrier, summedRows }: StepLengths & { summedRows?: BoundaryVector }): PartMeasures {
    const { multipliers } = this.derivatives
    this.copy(this.x, this.tried.x)
    this.copy(this.rows, this.tried.y)
    this.kkt.summed.put(this.rows, this.merit.rowShares)
    if (primal) this.bounds.advance(primal, dual, barrier)
    if (this.goal === 'violation') {
      this.copy(multipliers, this.rows)
      this.kkt.summed.put(multipliers, summedRows)
    } else if (this.goal === 'cost' && dual)
      this.kernel.addScaled(multipliers.length, multipliers, multipliers, dual, this.step.y)
    return this.measure()
  }

  aimAt({ goal, barrier }: { goal: Goal; barrier: number }): BoundaryVector {
    this.goal = goal
    this.derivatives.costWeight = goal === 'violation' ? 0 : this.costWeight
    this.copy(this.derivatives.multipliers, this.nlp.multiplierStart)
    if (goal === 'cost') this.startSlacks(barrier)
    else this.bounds.reset(this.x, { margin: MARGIN.unjammed, barrier })
    return this.shared.owned(this.x)
  }

  /**
   * At a solution, the force of each variable on its bounds: its pull. A shared variable is pulled by other parts too,
   * so its force is read from what resists: its bounds' multipliers, or the pin that holds it if it is fixed.
   */
  boundForces(): Float64Array {
    const { bounds, shared } = this
    if (!shared.keys.length) return this.pull
    const resistance = this.cleared(this.correction.x)
    bounds.subtractMultipliers(resistance)
    const isFixed = this.cleared(this.tried.x)
    bounds.setFixed(isFixed, 1)
    const forces = this.pull.slice()
    for (const { variable, step } of shared.entries)
      forces[variable] = isFixed[variable] ? -PINNED * step : -resistance[variable]
    return forces
  }

  /** Gives each slack its row's value, as far as its bounds allow, and its row the multiplier that holds it there. */
  private startSlacks(barrier: number): void {
    const { kernel, nlp, x } = this
    const { variables, rows } = nlp.slacks
    evaluate(nlp, x, this.rows)
    kernel.startSlacks(rows.length, x, variables, this.rows, rows, nlp.lower, nlp.upper, MARGIN.cold)
    this.bounds.reset(x, { margin: MARGIN.asItIs, barrier })
    const force = this.cleared(this.tried.x)
    this.bounds.subtractMultipliers(force)
    kernel.move(rows.length, this.derivatives.multipliers, rows, force, variables)
  }

  private convexify(wanted: Convexification): void {
    const { nlp, x, derivatives, correction } = this
    if (wanted.rowCurvature !== this.applied.rowCurvature) {
      this.kernel.setScaled(correction.y.length, correction.y, wanted.rowCurvature, derivatives.multipliers)
      differentiate(nlp, x, { ...derivatives, multipliers: correction.y })
      this.applied = EXACT
    }
    const more = wanted.regularisation - this.applied.regularisation
    for (const guide of more ? nlp.guides : [])
      guide.addTo(x, { ...derivatives, costWeight: more, gradient: correction.x })
    this.applied = wanted
  }

  private findPull(): void {
    const { nlp, derivatives, pull } = this
    const guided = this.goal === 'guides'
    this.applied = EXACT
    ;(guided ? differentiateGuides : differentiate)(nlp, this.x, derivatives)
    this.copy(pull, derivatives.gradient)
    if (!guided) addJacobianTransposed(nlp, pull, derivatives.multipliers, 1)
  }

  private measure(): PartMeasures {
    const { kernel, bounds } = this
    const rows = this.tried.y
    const { multipliers } = this.derivatives
    const { copies } = this.kkt.summed
    const error = this.residual.x
    this.findPull()
    this.copy(error, this.pull)
    const complementarity = bounds.subtractMultipliers(error)
    bounds.setFixed(error, 0)
    const { interior, boundary } = this.shared.splitNorm(error)
    return {
      ...this.merit,
      primalError: kernel.maxNorm(rows.length, rows),
      dualError: interior,
      boundaryDualError: boundary,
      complementarity,
      boundCount: bounds.count,
      multiplierSum: copies.reduce(
        (sum, row) => sum - Math.abs(multipliers[row]),
        kernel.sumOfMagnitudes(rows.length, multipliers),
      ),
      rowCount: rows.length - copies.length,
    }
  }

  /** Under this goal the multipliers are the rows' values. */
  private squaredViolationSlope(): number {
    const change = this.cleared(this.correction.y)
    addJacobianProduct(this.nlp, change, this.step.x, 1)
    return this.kernel.dot(change.length, this.derivatives.multipliers, change)
  }

  private copy(target: Float64Array, source: Float64Array): void {
    this.kernel.setScaled(target.length, target, 1, source)
  }

  private cleared(values: Float64Array): Float64Array {
    this.kernel.fill(values.length, values, 0)
    return values
  }
}
