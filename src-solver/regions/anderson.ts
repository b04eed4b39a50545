import { CholeskyDecomposition, Matrix } from 'ml-matrix'
import { dot } from '../linalg/sparse.ts'

const REGULARISATION = +(process.env.AREG ?? 1e-8)

const difference = (a: Float64Array, b: Float64Array): Float64Array => a.map((value, i) => value - b[i])

/**
 * Anderson acceleration of a fixed-point iteration v ← g(v): the next point is the mix of the last images g(v) whose
 * residuals g(v) − v mix to the least length.
 */
export class Anderson {
  private readonly memory: number
  private last?: { image: Float64Array; residual: Float64Array }
  /** Differences between successive images and residuals, both divided by the length of the latter. */
  private history: { image: Float64Array; residual: Float64Array }[] = []
  private gram: number[][] = []

  constructor(memory: number) {
    this.memory = memory
  }

  forget(): void {
    this.last = undefined
    this.history = []
    this.gram = []
  }

  next(image: Float64Array, residual: Float64Array): Float64Array {
    if (this.last) this.remember(difference(image, this.last.image), difference(residual, this.last.residual))
    this.last = { image, residual }
    if (!this.history.length) return image
    const normal = new Matrix(this.gram).add(Matrix.eye(this.history.length).mul(REGULARISATION))
    const shares = new CholeskyDecomposition(normal).solve(
      Matrix.columnVector(this.history.map((step) => dot(step.residual, residual))),
    )
    const mixed = image.slice()
    this.history.forEach((step, k) => {
      const share = shares.get(k, 0)
      for (let i = 0; i < mixed.length; i++) mixed[i] -= share * step.image[i]
    })
    return mixed
  }

  private remember(image: Float64Array, residual: Float64Array): void {
    const length = Math.sqrt(dot(residual, residual))
    if (!(length > 0)) return
    if (this.history.length === this.memory) {
      this.history.shift()
      this.gram = this.gram.slice(1).map((row) => row.slice(1))
    }
    const step = { image: image.map((value) => value / length), residual: residual.map((value) => value / length) }
    this.history.push(step)
    const products = this.history.map((other) => dot(other.residual, step.residual))
    this.gram.forEach((row, k) => row.push(products[k]))
    this.gram.push(products)
  }
}
