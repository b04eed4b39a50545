import type { Voltages } from '../network/branch-flow.ts'
import type { Admittance } from './admittance.ts'

/** Below this turn, in radians, the series for its sine and cosine are exact to rounding. */
const SMALL_TURN = 0.02

/** Voltages in polar form and as e + jf, with the power that they inject into the network at each bus. */
export class BusVoltages implements Voltages {
  readonly voltagePu: Float64Array
  readonly angleRad: Float64Array
  readonly e: Float64Array
  readonly f: Float64Array
  readonly p: Float64Array
  readonly q: Float64Array
  private readonly all: Float64Array
  private readonly admittance: Admittance

  constructor(admittance: Admittance) {
    const { size } = admittance
    this.admittance = admittance
    this.all = new Float64Array(6 * size)
    const part = (k: number): Float64Array => this.all.subarray(k * size, (k + 1) * size)
    ;[this.voltagePu, this.angleRad, this.e, this.f, this.p, this.q] = [0, 1, 2, 3, 4, 5].map(part)
  }

  set({ voltagePu, angleRad }: Voltages): void {
    this.voltagePu.set(voltagePu)
    this.angleRad.set(angleRad)
    for (let i = 0; i < this.e.length; i++) {
      this.e[i] = voltagePu[i] * Math.cos(angleRad[i])
      this.f[i] = voltagePu[i] * Math.sin(angleRad[i])
    }
    this.updateInjections()
  }

  copy(other: BusVoltages): void {
    this.all.set(other.all)
  }

  /** `step` holds each bus's change of angle and relative change of magnitude, at its position. */
  move(step: Float64Array, positionOf: Int32Array): void {
    const { voltagePu, angleRad, e, f } = this
    for (let i = 0; i < e.length; i++) {
      const turn = step[2 * positionOf[i]]
      const growth = 1 + step[2 * positionOf[i] + 1]
      const square = turn * turn
      const small = Math.abs(turn) < SMALL_TURN
      const cos = small ? 1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720))) : Math.cos(turn)
      const sin = small ? turn * (1 - square * (1 / 6 - square * (1 / 120 - square * (1 / 5040)))) : Math.sin(turn)
      const real = e[i]
      e[i] = growth * (real * cos - f[i] * sin)
      f[i] = growth * (real * sin + f[i] * cos)
      voltagePu[i] *= growth
      angleRad[i] += turn
    }
    this.updateInjections()
  }

  /** p + jq = V · conj(Y V) */
  private updateInjections(): void {
    const { start, neighbours, selfG, selfB, g, b } = this.admittance
    const { e, f, p, q } = this
    for (let i = 0; i < e.length; i++) {
      let real = selfG[i] * e[i] - selfB[i] * f[i]
      let imaginary = selfG[i] * f[i] + selfB[i] * e[i]
      for (let k = start[i], end = start[i + 1]; k < end; k++) {
        const j = neighbours[k]
        real += g[k] * e[j] - b[k] * f[j]
        imaginary += g[k] * f[j] + b[k] * e[j]
      }
      p[i] = e[i] * real + f[i] * imaginary
      q[i] = f[i] * real - e[i] * imaginary
    }
  }
}
