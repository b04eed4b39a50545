import { TripletList } from '../linalg/sparse.ts'
import { NO_SLOT, type Jacobian, type Nlp, type NodeRole, type Term } from './problem.ts'

const FREE: NodeRole = { kind: 'free' }

/** Where a constant coefficient is kept. */
export interface LinearEntry {
  kind: keyof Jacobian
  index: number
  linearIndex: number
}

export function setCoefficient(nlp: Nlp, { kind, index, linearIndex }: LinearEntry, coefficient: number): void {
  nlp.jacobian[kind].values[index] = nlp.linear.values[linearIndex] = coefficient
}

/** Assembles an `Nlp`. Variables, rows and nodes are named by the indices that it returns. */
export class NlpBuilder {
  private readonly lower: number[] = []
  private readonly upper: number[] = []
  private readonly start: number[] = []
  private readonly variableSlot: number[] = []
  private readonly rowSlot: number[] = []
  private readonly rowConstant: number[] = []
  private readonly rowScale: number[] = []
  private readonly multiplierStart: number[] = []
  private readonly nodes: NodeRole[] = []
  private readonly slotsTaken: number[] = []
  private readonly slackEntries: number[] = []
  private readonly rowTerms: Term[] = []
  private readonly guides: Term[] = []
  private costTerms: Term[] = []
  private readonly linearEntries = new TripletList()
  private readonly jacobian = { kept: new TripletList(), condensed: new TripletList(), leaf: new TripletList() }
  private readonly hessian = new TripletList()
  /** Rows are variables; column 0 is the linear cost and column 1 the quadratic. */
  private readonly costs = new TripletList()
  constantCost = 0

  node(role: NodeRole = FREE): number {
    this.slotsTaken.push(0)
    return this.nodes.push(role) - 1
  }

  /** A core variable in `node`, or a leaf where that is `NO_SLOT`. */
  variable(node: number, lower: number, upper: number, start: number): number {
    this.lower.push(lower)
    this.upper.push(upper)
    this.start.push(start)
    return this.variableSlot.push(this.takeSlot(node)) - 1
  }

  /** A leaf that appears in `row` with `coefficient`. */
  leaf(row: number, coefficient: number, lower: number, upper: number, start = 0): number {
    const variable = this.variable(NO_SLOT, lower, upper, start)
    this.linear(row, variable, coefficient)
    return variable
  }

  /** A kept row in `node`, or a condensed one where that is `NO_SLOT`. */
  row(node: number, constant: number, scale = 1, multiplierStart = 0): number {
    this.rowConstant.push(constant)
    this.rowScale.push(scale)
    this.multiplierStart.push(multiplierStart)
    return this.rowSlot.push(this.takeSlot(node)) - 1
  }

  /** A condensed row that holds what is later put in it between `lower` and `upper`. Its slack is that value. */
  inequality(lower: number, upper: number, scale = 1): { row: number; slack: number } {
    const row = this.row(NO_SLOT, 0, scale)
    this.slackEntries.push(this.jacobian.leaf.length)
    return { row, slack: this.leaf(row, -1, lower, upper) }
  }

  constant(row: number, value: number): void {
    this.rowConstant[row] += value
  }

  linear(row: number, variable: number, coefficient: number): LinearEntry {
    const kind = this.kindOf(row, variable)
    const index = this.jacobian[kind].add(row, variable, coefficient)
    return { kind, index, linearIndex: this.linearEntries.add(row, variable, coefficient) }
  }

  /** Reserves a Jacobian entry for a term. Its index is into `kept` or `condensed`, as the row is. */
  derivative(row: number, variable: number): number {
    return this.jacobian[this.kindOf(row, variable)].add(row, variable)
  }

  /** Reserves a Hessian entry between two different core variables. */
  secondDerivative(a: number, b: number): number {
    return this.hessian.add(a, b)
  }

  cost(variable: number, linear: number, quadratic = 0): void {
    this.costs.add(variable, 0, linear)
    if (quadratic) this.costs.add(variable, 1, quadratic)
  }

  rowTerm(term: Term): void {
    this.rowTerms.push(term)
  }

  guide(term: Term): void {
    this.guides.push(term)
  }

  costTerm(term: Term): void {
    this.costTerms.push(term)
  }

  /** Takes away every cost so far, and keeps the rows. */
  dropCosts(): void {
    this.costs.length = this.constantCost = 0
    this.costTerms = []
  }

  finish(): Nlp {
    const { kept, condensed, leaf } = this.jacobian
    const costs = [new Float64Array(this.lower.length), new Float64Array(this.lower.length)]
    const { rows, columns, values } = this.costs.finish()
    for (let k = 0; k < values.length; k++) costs[columns[k]][rows[k]] += values[k]
    return {
      lower: new Float64Array(this.lower),
      upper: new Float64Array(this.upper),
      start: new Float64Array(this.start),
      constantCost: this.constantCost,
      linearCost: costs[0],
      quadraticCost: costs[1],
      rowConstant: new Float64Array(this.rowConstant),
      linear: this.linearEntries.finish(),
      terms: [...this.rowTerms, ...this.costTerms],
      guides: this.guides,
      rowScale: new Float64Array(this.rowScale),
      multiplierStart: new Float64Array(this.multiplierStart),
      variableSlot: new Int32Array(this.variableSlot),
      rowSlot: new Int32Array(this.rowSlot),
      nodes: this.nodes,
      slackEntries: new Int32Array(this.slackEntries),
      jacobian: { kept: kept.finish(), condensed: condensed.finish(), leaf: leaf.finish() },
      hessian: this.hessian.finish(),
    }
  }

  private takeSlot(node: number): number {
    if (node === NO_SLOT) return NO_SLOT
    if (this.slotsTaken[node] === 4) throw new Error('A node has four slots')
    return 4 * node + this.slotsTaken[node]++
  }

  private kindOf(row: number, variable: number): keyof Jacobian {
    if (this.variableSlot[variable] === NO_SLOT) return 'leaf'
    return this.rowSlot[row] === NO_SLOT ? 'condensed' : 'kept'
  }
}
