import type { Inertia } from '../linalg/block-ldl.ts'
import type {
  BoundaryVector,
  Convexification,
  Goal,
  Merit,
  PartMeasures,
  PartShape,
  PartStep,
  StartRequest,
  StepLengths,
  StepRequest,
} from '../nlp/part-protocol.ts'
import { ResponseSystem } from '../nlp/response-system.ts'
import { OpfPart } from '../opf/opf-part.ts'

const roughly = (size: number): number => 2 ** Math.ceil(Math.log2(size))

/**
 * A region's share of the Newton steps, for a coordinator that must not see its data. It sends how its voltages at the
 * ties respond, and not its balances there, which hold its lines' admittances and its loads.
 *
 * Hardly any power flows at a cold start, so the residuals there are the loads. They are rounded up to a power of two
 * until the first step.
 */
export class DiscreetPart extends OpfPart {
  private response!: ResponseSystem
  /** For each kind of step, the force that it is to remove from the shared variables, as last reported. */
  private readonly forces = {} as Record<StepRequest['kind'], BoundaryVector>
  private atStart = true
  private guided = false

  override prepare(request: StartRequest): PartShape {
    const shape = super.prepare(request)
    const owned = this.nlp.nodes.flatMap((role) => (role.kind === 'shared' ? role.owned : []))
    const { pattern, rowCount } = (this.response ??= new ResponseSystem(shape, owned))
    this.atStart = request.from === 'cold'
    return { ...shape, schur: pattern, keptRowCount: shape.keptRowCount + rowCount }
  }

  override factor(convexification: Convexification): Inertia & { schur: Float64Array } {
    const inner = super.factor(convexification)
    const { negative, singular, schur } = this.response.factor(inner.schur)
    // A factorisation that broke off leaves entries of the matrix itself.
    if (inner.singular || singular) return { negative: 0, singular: true, schur: schur.fill(0) }
    return { negative: inner.negative + negative, singular, schur }
  }

  override forward(request: StepRequest): BoundaryVector {
    return this.response.forward(super.forward(request), this.forces[request.kind])
  }

  override backward({ shared, check }: { shared: BoundaryVector; check: boolean }): PartStep {
    const step = super.backward({ shared: this.response.backward(shared), check })
    this.forces.refine = step.boundaryDualResidual
    return step
  }

  override aimAt(request: { goal: Goal; barrier: number }): BoundaryVector {
    this.guided = request.goal === 'guides'
    return super.aimAt(request)
  }

  override trial(alpha: number): Merit {
    if (alpha > 0 && !this.guided) this.atStart = false
    return this.reported(super.trial(alpha))
  }

  override accept(lengths: StepLengths): PartMeasures {
    const measures = this.reported(super.accept(lengths))
    this.forces.newton = measures.boundaryDualError.map((error) => -error)
    return this.atStart ? { ...measures, primalError: roughly(measures.primalError) } : measures
  }

  private reported<Point extends Merit>(point: Point): Point {
    if (!this.atStart) return point
    return { ...point, violation: roughly(point.violation), squaredViolation: roughly(point.squaredViolation) }
  }
}
