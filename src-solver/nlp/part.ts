import type { Inertia } from '../linalg/block-ldl.ts'
import { addScaled, dot, maxNorm } from '../linalg/sparse.ts'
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
  type BoundaryVector,
  type Convexification,
  type Goal,
  type Merit,
  type PartMeasures,
  type PartOperations,
  type PartShape,
  type PartStep,
  type StartRequest,
  type StepLengths,
  type StepRequest,
} from './part-protocol.ts'
import type { Derivatives, Nlp } from './problem.ts'
import { SharedVariables } from './shared-variables.ts'

/** A diagonal so large that the variable stays where it is. */
const PINNED = 1e40
/** How far inside its bounds a variable starts. */
const MARGIN = { cold: 0.1, warm: 0.01, unjammed: 1e-3, asItIs: 1e-6 } as const
/** δ of the Newton system. Soft rows turn it into that of least squares, and very soft ones drop out. */
const ROW_SOFTNESS: Record<Goal, number> = { cost: 0, violation: 1, guides: PINNED }
/** Of the regularisation, what goes on the diagonal too. */
const DIAGONAL_SHARE = 1e-1
/** Holds variables that the guides fix only relative to each other. */
const GUIDE_DAMPING = 1e-6

function sumOfMagnitudes(values: Float64Array): number {
  let sum = 0
  for (let i = 0; i < values.length; i++) sum += Math.abs(values[i])
  return sum
}

/** The iterate of one problem, or of one part of a split problem, and all the vector work on it. */
export class NlpPart implements PartOperations {
  readonly nlp: Nlp
  readonly x: Float64Array
  /** ∇f + Jᵀy, weighted by `costWeight`: at a solution, the force of each variable on its bounds. */
  readonly pull: Float64Array
  readonly derivatives: Derivatives
  private readonly rows: Float64Array
  private readonly kkt: KktSystem
  private readonly bounds: Bounds
  private readonly shared: SharedVariables
  private readonly rhs: KktVector
  private readonly step: KktVector
  private readonly residual: KktVector
  private readonly correction: KktVector
  /** The last trial point and its rows. */
  private readonly tried: KktVector
  private merit: Merit = { cost: 0, violation: 0, squaredViolation: 0, logGaps: 0 }
  private costWeight = 1
  private goal: Goal = 'cost'
  /** What the stored Hessian has had done to it. */
  private applied = EXACT
  private refining = false

  constructor(nlp: Nlp) {
    this.nlp = nlp
    this.x = nlp.start.slice()
    this.pull = new Float64Array(this.x.length)
    this.rows = new Float64Array(nlp.rowSlot.length)
    this.derivatives = derivativesOf(nlp)
    this.kkt = new KktSystem(nlp)
    this.bounds = new Bounds(this.x.length)
    this.shared = new SharedVariables(nlp, this.kkt)
    this.rhs = kktVector(nlp)
    this.step = kktVector(nlp)
    this.residual = kktVector(nlp)
    this.correction = kktVector(nlp)
    this.tried = kktVector(nlp)
  }

  prepare({ costWeight, barrier, from }: StartRequest): PartShape {
    const { nlp, x, bounds, shared } = this
    this.goal = 'cost'
    this.costWeight = this.derivatives.costWeight = costWeight
    if (from === 'cold') {
      x.set(nlp.start)
      bounds.reset(nlp, x, { margin: MARGIN.cold, barrier })
    } else {
      evaluate(nlp, x, this.rows)
      this.findPull()
      bounds.reset(nlp, x, { margin: MARGIN.warm, barrier, pull: this.pull })
    }
    const isFixed = this.tried.x.fill(0)
    for (const i of bounds.fixed) isFixed[i] = 1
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
    this.step.x.fill(0)
    this.trial(0)
    return this.accept({ primal: 0, dual: 0, barrier: 0 })
  }

  factor(convexification: Convexification): Inertia & { schur: Float64Array } {
    const { diagonal } = this.kkt
    if (this.goal !== 'guides') this.convexify(convexification)
    const added = Math.max(DIAGONAL_SHARE * convexification.regularisation, this.goal === 'guides' ? GUIDE_DAMPING : 0)
    addScaled(diagonal, this.derivatives.curvature, added, this.shared.ownership)
    this.bounds.addCurvature(diagonal)
    for (const i of this.bounds.fixed) diagonal[i] = PINNED
    if (this.goal === 'guides') this.pinUnguided()
    return { ...this.kkt.factor(ROW_SOFTNESS[this.goal]), schur: this.kkt.ldl.schurValues() }
  }

  forward(request: StepRequest): BoundaryVector {
    const { rhs } = this
    this.refining = request.kind === 'refine'
    if (request.kind === 'newton') {
      addScaled(rhs.x, rhs.x.fill(0), -1, this.pull)
      this.bounds.aim(request.barrier, request.correction, rhs.x)
      rhs.y.fill(0)
      if (this.goal === 'cost') addScaled(rhs.y, rhs.y, -1, this.rows)
    }
    this.kkt.forward(this.refining ? this.residual : rhs)
    return this.kkt.ldl.boundaryVector.slice()
  }

  backward({ shared, check }: { shared: BoundaryVector; check: boolean }): PartStep {
    const { kkt, rhs, step, residual, correction } = this
    kkt.ldl.boundaryVector.set(shared)
    if (this.refining) {
      kkt.backward(residual, correction)
      addScaled(step.x, step.x, 1, correction.x)
      addScaled(step.y, step.y, 1, correction.y)
    } else kkt.backward(rhs, step)
    this.clearFixed(step.x)

    const report = {
      ...this.bounds.follow(step.x),
      costSlope: dot(this.derivatives.gradient, step.x),
      squaredViolationSlope: this.goal === 'violation' ? this.squaredViolationSlope() : 0,
    }
    if (!check) return { ...report, primalResidual: 0, dualResidual: 0, boundaryDualResidual: shared }
    kkt.residual(rhs, step, residual)
    this.clearFixed(residual.x)
    const { interior, boundary } = this.shared.splitNorm(residual.x)
    return { ...report, primalResidual: maxNorm(residual.y), dualResidual: interior, boundaryDualResidual: boundary }
  }

  trial(alpha: number): Merit {
    const { tried } = this
    addScaled(tried.x, this.x, alpha, this.step.x)
    const cost = this.goal === 'guides' ? 0 : this.costWeight * evaluate(this.nlp, tried.x, tried.y)
    const violation = sumOfMagnitudes(tried.y)
    this.merit = { cost, violation, squaredViolation: dot(tried.y, tried.y), logGaps: this.bounds.logSum(alpha) }
    return this.merit
  }

  accept({ primal, dual, barrier }: StepLengths): PartMeasures {
    const { multipliers } = this.derivatives
    this.x.set(this.tried.x)
    this.rows.set(this.tried.y)
    if (primal) this.bounds.advance(primal, dual, barrier)
    if (this.goal === 'violation') multipliers.set(this.rows)
    else if (this.goal === 'cost' && dual) addScaled(multipliers, multipliers, dual, this.step.y)
    return this.measure()
  }

  aimAt({ goal, barrier }: { goal: Goal; barrier: number }): BoundaryVector {
    this.goal = goal
    this.derivatives.costWeight = goal === 'violation' ? 0 : this.costWeight
    this.derivatives.multipliers.set(this.nlp.multiplierStart)
    if (goal === 'cost') this.startSlacks(barrier)
    else this.bounds.reset(this.nlp, this.x, { margin: MARGIN.unjammed, barrier })
    return this.shared.owned(this.x)
  }

  /** Gives each slack its row's value, as far as its bounds allow, and its row the multiplier that holds it there. */
  private startSlacks(barrier: number): void {
    const { nlp, x, rows } = this
    const { leaf } = nlp.jacobian
    evaluate(nlp, x, rows)
    for (const k of nlp.slackEntries) {
      const slack = leaf.columns[k]
      const inset = MARGIN.cold * Math.min(1, nlp.upper[slack] - nlp.lower[slack])
      x[slack] = Math.min(Math.max(x[slack] + rows[leaf.rows[k]], nlp.lower[slack] + inset), nlp.upper[slack] - inset)
    }
    this.bounds.reset(nlp, x, { margin: MARGIN.asItIs, barrier })
    const force = this.tried.x.fill(0)
    this.bounds.subtractMultipliers(force)
    for (const k of nlp.slackEntries) this.derivatives.multipliers[leaf.rows[k]] = force[leaf.columns[k]]
  }

  private convexify(wanted: Convexification): void {
    const { nlp, x, derivatives, correction } = this
    if (wanted.rowCurvature !== this.applied.rowCurvature) {
      addScaled(correction.y, correction.y.fill(0), wanted.rowCurvature, derivatives.multipliers)
      differentiate(nlp, x, { ...derivatives, multipliers: correction.y })
      this.applied = EXACT
    }
    const more = wanted.regularisation - this.applied.regularisation
    for (const guide of more ? nlp.guides : [])
      guide.differentiate(x, { ...derivatives, costWeight: more, gradient: correction.x })
    this.applied = wanted
  }

  private pinUnguided(): void {
    const { curvature } = this.derivatives
    for (let i = 0; i < curvature.length; i++) if (curvature[i] === 0) this.kkt.diagonal[i] = PINNED
  }

  private findPull(): void {
    this.applied = EXACT
    ;(this.goal === 'guides' ? differentiateGuides : differentiate)(this.nlp, this.x, this.derivatives)
    this.pull.set(this.derivatives.gradient)
    if (this.goal !== 'guides') addJacobianTransposed(this.pull, this.nlp.jacobian, this.derivatives.multipliers, 1)
  }

  private measure(): PartMeasures {
    const error = this.residual.x
    this.findPull()
    error.set(this.pull)
    this.bounds.subtractMultipliers(error)
    this.clearFixed(error)
    const { interior, boundary } = this.shared.splitNorm(error)
    return {
      ...this.merit,
      primalError: maxNorm(this.rows),
      dualError: interior,
      boundaryDualError: boundary,
      complementarity: this.bounds.complementarity(),
      boundCount: this.bounds.count,
      multiplierSum: sumOfMagnitudes(this.derivatives.multipliers),
      rowCount: this.rows.length,
    }
  }

  private squaredViolationSlope(): number {
    const change = this.correction.y.fill(0)
    addJacobianProduct(change, this.nlp.jacobian, this.step.x, 1)
    return dot(this.rows, change)
  }

  private clearFixed(values: Float64Array): void {
    const { fixed } = this.bounds
    for (let k = 0; k < fixed.length; k++) values[fixed[k]] = 0
  }
}
