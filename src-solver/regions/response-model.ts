import { dot } from '../linalg/vectors.ts'

/** The weight of the step itself in the update's direction. It keeps the update bounded where SR1's is not. */
const STEP_SHARE = 0.1

/**
 * How a region's copies move when its targets do, learnt from the rounds so far. The true derivative is symmetric,
 * with eigenvalues from 0 (a limit holds the copy) to 1 (the region does not care).
 */
export class ResponseModel {
  readonly size: number
  /** Row-major. */
  readonly matrix: Float64Array

  constructor(size: number) {
    this.size = size
    this.matrix = new Float64Array(size * size)
    for (let i = 0; i < size; i++) this.matrix[i * size + i] = 0.5
  }

  /**
   * The symmetric update J += (u cᵀ + c uᵀ) / cᵀs − (uᵀs) c cᵀ / (cᵀs)², with u = response − J s, after which J s is
   * the response. c = u would be SR1 and c = s Powell's; this c leans to u as far as u lies along s.
   */
  learn(step: Float64Array, response: Float64Array): void {
    const { size, matrix } = this
    const miss = response.map((value, i) => value - dot(matrix.subarray(i * size, (i + 1) * size), step))
    const stepSquared = dot(step, step)
    const missSquared = dot(miss, miss)
    if (!(stepSquared > 1e-20 && missSquared > 1e-12 * stepSquared)) return
    const along = dot(miss, step)
    const direction = step.map((value, i) => STEP_SHARE * value + (along / missSquared) * miss[i])
    const scale = 1 / dot(direction, step)
    const partner = miss.map((value, i) => scale * (value - 0.5 * along * scale * direction[i]))
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) matrix[i * size + j] += partner[i] * direction[j] + direction[i] * partner[j]
    }
  }
}
