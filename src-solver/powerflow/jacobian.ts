import { BlockLu } from '../linalg/block-lu.ts'
import type { BlockPattern } from '../linalg/symbolic.ts'
import type { Admittance } from './admittance.ts'
import { ROLE } from './bus-roles.ts'
import type { BusVoltages } from './bus-voltages.ts'

/** One bus's block: the derivatives of (P, Q) by an angle and by the logarithm of a magnitude. */
export type BlockVisitor = (row: number, column: number, entry: number, block: Float64Array) => void

const block = new Float64Array(4)

/**
 * Visits the blocks [∂P/∂θ, ∂Q/∂θ, V·∂P/∂V, V·∂Q/∂V] of one bus's row. With s = Vi · conj(Yij Vj) a neighbour's is
 * [Im s, −Re s, Re s, Im s]; the bus's own adds [−Q, P, P, Q]. `entry` indexes the neighbours, or is −1.
 */
export function visitRow(admittance: Admittance, at: BusVoltages, i: number, visit: BlockVisitor): void {
  const { start, neighbours, selfG, selfB, g, b } = admittance
  const { e, f, p, q } = at
  for (let k = start[i] - 1; k < start[i + 1]; k++) {
    const own = k < start[i]
    const j = own ? i : neighbours[k]
    const conductance = own ? selfG[i] : g[k]
    const susceptance = own ? selfB[i] : b[k]
    const real = conductance * e[j] - susceptance * f[j]
    const imaginary = conductance * f[j] + susceptance * e[j]
    const sP = e[i] * real + f[i] * imaginary
    const sQ = f[i] * real - e[i] * imaginary
    block[0] = own ? sQ - q[i] : sQ
    block[1] = own ? p[i] - sP : -sP
    block[2] = own ? sP + p[i] : sP
    block[3] = own ? sQ + q[i] : sQ
    visit(i, j, own ? -1 : k, block)
  }
}

/** The factorised power-flow Jacobian, or its transpose. What a bus holds fixed has a unit row and column. */
export class PowerFlowJacobian {
  readonly lu: BlockLu
  private readonly admittance: Admittance
  private readonly role: Uint8Array
  private readonly transposed: boolean
  private readonly addresses: Int32Array

  constructor(admittance: Admittance, pattern: BlockPattern, role: Uint8Array, { transposed = false } = {}) {
    const { size, start, neighbours } = admittance
    this.lu = new BlockLu(pattern)
    this.admittance = admittance
    this.role = role
    this.transposed = transposed
    this.addresses = new Int32Array(neighbours.length)
    for (let i = 0; i < size; i++) {
      for (let k = start[i]; k < start[i + 1]; k++) {
        const row = pattern.positionOf[i]
        const column = pattern.positionOf[neighbours[k]]
        this.addresses[k] = transposed ? this.lu.address(column, row) : this.lu.address(row, column)
      }
    }
  }

  factor(at: BusVoltages): { singular: boolean } {
    this.lu.values.fill(0)
    for (let i = 0; i < this.admittance.size; i++) visitRow(this.admittance, at, i, this.store)
    return this.lu.factor()
  }

  private readonly store: BlockVisitor = (i, j, entry, derivatives) => {
    const { lu, role } = this
    const position = lu.pattern.positionOf[i]
    const address = entry < 0 ? lu.address(position, position) : this.addresses[entry]
    for (let k = 0; k < 4; k++) {
      const row = k & 1
      const column = k >> 1
      const isFree = role[i] + row < ROLE.slack && role[j] + column < ROLE.slack
      lu.values[address + (this.transposed ? 2 * row + column : k)] = isFree
        ? derivatives[k]
        : +(entry < 0 && row === column)
    }
  }
}
