import { Arena } from '../kernel/arena.ts'
import { checkStructure } from './check-structure.ts'
import { Columns } from './columns.ts'
import { NO_SLOT, type Guide, type Jacobian, type Nlp, type NodeRole, type Term } from './problem.ts'

const FREE: NodeRole = { kind: 'free' }
const TRIPLETS = { rows: 'integers', columns: 'integers', values: 'reals' } as const
const BLOCKS = { ...TRIPLETS, values: 'fours' } as const
const STRIPS = { ...BLOCKS, farColumns: 'integers' } as const
const VARIABLES = {
  lower: 'reals',
  upper: 'reals',
  start: 'reals',
  linearCost: 'reals',
  quadraticCost: 'reals',
  variableSlot: 'integers',
} as const
const ROWS = { rowConstant: 'reals', rowScale: 'reals', multiplierStart: 'reals', rowSlot: 'integers' } as const

export type Entries = Columns<typeof TRIPLETS>

/** Returns the new entry's index. */
export function addEntry(entries: Entries, row: number, column: number, value = 0): number {
  const index = entries.append()
  const { rows, columns, values } = entries.at
  rows[index] = row
  columns[index] = column
  values[index] = value
  return index
}

/** Assembles an `Nlp`. Variables, rows and nodes are named by the indices that it returns, which run consecutively. */
export class NlpBuilder {
  readonly arena = new Arena()
  /** A term reserves its own entries in these. */
  readonly jacobian: Record<keyof Jacobian, Entries>
  readonly hessian: Entries
  readonly keptBlocks: Columns<typeof BLOCKS>
  readonly strips: Columns<typeof STRIPS>
  readonly hessianBlocks: Columns<typeof BLOCKS>
  constantCost = 0
  private readonly variables: Columns<typeof VARIABLES>
  private readonly rows: Columns<typeof ROWS>
  private readonly slacks: Columns<{ variables: 'integers'; rows: 'integers' }>
  private readonly linearCore: Entries
  private readonly nodes: NodeRole[] = []
  private readonly slotsTaken: number[] = []
  private readonly rowTerms: Term[] = []
  private readonly guides: Guide[] = []
  private costTerms: Term[] = []

  /** `size`: about how many variables to expect. Unused room costs nothing, and growing costs a copy. */
  constructor(size = 16) {
    const entries = (): Entries => new Columns(this.arena, TRIPLETS, size)
    this.variables = new Columns(this.arena, VARIABLES, size)
    this.rows = new Columns(this.arena, ROWS, size)
    this.slacks = new Columns(this.arena, { variables: 'integers', rows: 'integers' } as const, size)
    this.jacobian = { kept: entries(), condensed: entries(), leaf: entries() }
    this.hessian = entries()
    this.linearCore = entries()
    this.keptBlocks = new Columns(this.arena, BLOCKS, size)
    this.strips = new Columns(this.arena, STRIPS, size)
    this.hessianBlocks = new Columns(this.arena, BLOCKS, size)
  }

  size(): { variables: number; rows: number } {
    return { variables: this.variables.length, rows: this.rows.length }
  }

  node(role: NodeRole = FREE): number {
    this.slotsTaken.push(0)
    return this.nodes.push(role) - 1
  }

  /** A core variable in `node`, or a leaf where that is `NO_SLOT`. */
  variable(node: number, lower: number, upper: number, start: number): number {
    const index = this.variables.append()
    const { at } = this.variables
    at.lower[index] = lower
    at.upper[index] = upper
    at.start[index] = start
    at.variableSlot[index] = this.takeSlot(node)
    return index
  }

  /** A leaf that appears in `row` with `coefficient`. */
  leaf(row: number, coefficient: number, lower: number, upper: number, start = 0): number {
    const variable = this.variable(NO_SLOT, lower, upper, start)
    addEntry(this.jacobian.leaf, row, variable, coefficient)
    return variable
  }

  /** A kept row in `node`, or a condensed one where that is `NO_SLOT`. */
  row(node: number, constant: number, scale = 1, multiplierStart = 0): number {
    const index = this.rows.append()
    const { at } = this.rows
    at.rowConstant[index] = constant
    at.rowScale[index] = scale
    at.multiplierStart[index] = multiplierStart
    at.rowSlot[index] = this.takeSlot(node)
    return index
  }

  /** A condensed row that holds what is later put in it between `lower` and `upper`. Its slack is that value. */
  inequality(lower: number, upper: number, scale = 1): { row: number; slack: number } {
    const index = this.slacks.append()
    const row = (this.slacks.at.rows[index] = this.row(NO_SLOT, 0, scale))
    return { row, slack: (this.slacks.at.variables[index] = this.leaf(row, -1, lower, upper)) }
  }

  /** One `inequality` for each of `scales`, all at once. Their rows and slacks are the next ones. */
  inequalities(lower: number, upper: number, scales: Float64Array): void {
    const { kernel } = this.arena
    const count = scales.length
    const [row, slack, index, entry] = [this.rows, this.variables, this.slacks, this.jacobian.leaf].map((list) =>
      list.append(count),
    )
    const ramp = (list: Int32Array, at: number, first: number, step: number): void =>
      kernel.fillRamp(count, list.subarray(at), first, step)
    const fill = (list: Float64Array, at: number, value: number): void => kernel.fill(count, list.subarray(at), value)
    this.rows.at.rowScale.set(scales, row)
    ramp(this.rows.at.rowSlot, row, NO_SLOT, 0)
    fill(this.variables.at.lower, slack, lower)
    fill(this.variables.at.upper, slack, upper)
    ramp(this.variables.at.variableSlot, slack, NO_SLOT, 0)
    ramp(this.slacks.at.rows, index, row, 1)
    ramp(this.slacks.at.variables, index, slack, 1)
    ramp(this.jacobian.leaf.at.rows, entry, row, 1)
    ramp(this.jacobian.leaf.at.columns, entry, slack, 1)
    fill(this.jacobian.leaf.at.values, entry, -1)
  }

  constant(row: number, value: number): void {
    this.rows.at.rowConstant[row] += value
  }

  /** Returns the entry's index in its part of the Jacobian. A leaf's coefficient may be changed there between solves. */
  linear(row: number, variable: number, coefficient: number): number {
    if (this.variables.at.variableSlot[variable] === NO_SLOT)
      return addEntry(this.jacobian.leaf, row, variable, coefficient)
    addEntry(this.linearCore, row, variable, coefficient)
    return addEntry(
      this.jacobian[this.rows.at.rowSlot[row] === NO_SLOT ? 'condensed' : 'kept'],
      row,
      variable,
      coefficient,
    )
  }

  cost(variable: number, linear: number, quadratic = 0): void {
    this.variables.at.linearCost[variable] += linear
    if (quadratic) this.variables.at.quadraticCost[variable] += quadratic
  }

  rowTerm(term: Term): void {
    this.rowTerms.push(term)
  }

  costTerm(term: Term): void {
    this.costTerms.push(term)
  }

  guide(guide: Guide): void {
    this.guides.push(guide)
  }

  /** Takes away every cost so far, and keeps the rows. */
  dropCosts(): void {
    const { linearCost, quadraticCost } = this.variables.finish()
    linearCost.fill(0)
    quadraticCost.fill(0)
    this.constantCost = 0
    this.costTerms = []
  }

  finish(): Nlp {
    const { kept, condensed, leaf } = this.jacobian
    const nlp: Nlp = {
      ...this.variables.finish(),
      ...this.rows.finish(),
      arena: this.arena,
      constantCost: this.constantCost,
      linearCore: this.linearCore.finish(),
      terms: [...this.rowTerms, ...this.costTerms],
      guides: this.guides,
      nodes: this.nodes,
      slotsTaken: this.slotsTaken,
      slacks: this.slacks.finish(),
      jacobian: {
        kept: { ...kept.finish(), blocks: this.keptBlocks.finish() },
        condensed: { ...condensed.finish(), strips: this.strips.finish() },
        leaf: leaf.finish(),
      },
      hessian: { ...this.hessian.finish(), blocks: this.hessianBlocks.finish() },
    }
    checkStructure(nlp)
    return nlp
  }

  private takeSlot(node: number): number {
    if (node === NO_SLOT) return NO_SLOT
    if (this.slotsTaken[node] === 4) throw new Error('A node has four slots')
    return 4 * node + this.slotsTaken[node]++
  }
}
