export type Expression =
  | { type: 'number'; value: number }
  | { type: 'text'; text: string }
  | { type: 'name'; name: string }
  /** A lone `:` and `end`, as indices. */
  | { type: 'all' }
  | { type: 'end' }
  | { type: 'unary'; operator: string; operand: Expression }
  /** Operators of one precedence, applied from the left. A list, so that a long sum is not a deep tree. */
  | { type: 'chain'; first: Expression; rest: { operator: string; operand: Expression }[] }
  | { type: 'access'; base: Expression; steps: Step[] }
  | Literal

export type Step = { type: 'field'; name: string } | { type: 'transpose' } | IndexStep

export interface IndexStep {
  type: 'parentheses' | 'braces'
  indices: Expression[]
}

/** `[…]` or `{…}`. Plain numbers, nearly all of a case file, are kept as numbers and get no node. */
export interface Literal {
  type: 'brackets' | 'braces'
  /** One entry an element, row after row. */
  numbers: Float64Array
  /** The elements that are not plain numbers, by their place in `numbers`. */
  computed: Map<number, Expression>
  rows: LiteralRow[]
}

export interface LiteralRow {
  start: number
  length: number
  line: number
  /** Spaces part some numbers and a bare comma others, as in `1,05 0,95`. */
  decimalCommas: boolean
}

export interface Target {
  name: string
  steps: Step[]
}

export type Statement = { line: number } & (
  | { type: 'assign'; target: Target; value: Expression }
  | { type: 'unpack'; names: string[]; value: Expression }
  | { type: 'expression'; value: Expression }
  | { type: 'clear'; names: string[] }
  | { type: 'if'; branches: { condition?: Expression; body: Statement[] }[] }
  | { type: 'for'; name: string; values: Expression; body: Statement[] }
  | { type: 'return' | 'break' | 'continue' }
)

export interface Program {
  /** What the file's function returns; empty for a script. */
  outputs: string[]
  body: Statement[]
}
