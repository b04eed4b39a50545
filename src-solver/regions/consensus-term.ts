import { addEntry, type NlpBuilder } from '../nlp/builder.ts'
import type { Derivatives, Term } from '../nlp/problem.ts'
import type { Feature } from './region-protocol.ts'

/** ADMM's pull on a region: Σ rho / 2 · (feature − target)². */
export class ConsensusTerm implements Term {
  readonly targets: Float64Array
  readonly rhos: Float64Array
  private readonly features: { a: number; b: number; weightA: number; weightB: number; cross: number }[]

  /** `variables` holds the variable of each boundary quantity. */
  constructor(builder: NlpBuilder, variables: number[], features: Feature[]) {
    this.targets = new Float64Array(features.length)
    this.rhos = new Float64Array(features.length)
    this.features = features.map(({ quantities, weights: [weightA, weightB] }) => {
      const [a, b] = quantities.map((quantity) => variables[quantity])
      return { a, b, weightA, weightB, cross: weightB ? addEntry(builder.hessian, a, b) : -1 }
    })
  }

  evaluate(x: Float64Array): number {
    let cost = 0
    for (let k = 0; k < this.features.length; k++) cost += 0.5 * this.rhos[k] * this.offset(k, x) ** 2
    return cost
  }

  differentiate(x: Float64Array, { costWeight, gradient, curvature, hessian }: Derivatives): void {
    for (let k = 0; k < this.features.length; k++) {
      const { a, b, weightA, weightB, cross } = this.features[k]
      const rho = costWeight * this.rhos[k]
      const force = rho * this.offset(k, x)
      gradient[a] += force * weightA
      gradient[b] += force * weightB
      curvature[a] += rho * weightA * weightA
      curvature[b] += rho * weightB * weightB
      if (cross >= 0) hessian[cross] += rho * weightA * weightB
    }
  }

  private offset(k: number, x: Float64Array): number {
    const { a, b, weightA, weightB } = this.features[k]
    return weightA * x[a] + weightB * x[b] - this.targets[k]
  }
}
