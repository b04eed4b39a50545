import type { InputProblem } from '../../network/problems.ts'
import { inCell } from './concatenate.ts'
import { FUNCTIONS } from './functions.ts'
import { assign, type Index, remove, select } from './indexing.ts'
import { evaluateLiteral } from './literals.ts'
import { applyBinary, applyUnary, holds, range, transpose } from './operators.ts'
import { SAVE_IT_PLAIN } from './parse-program.ts'
import type { Expression, IndexStep, Step, Target } from './syntax.ts'
import { LIMITS } from '../limits.ts'
import {
  asGrid,
  asMatrix,
  Budget,
  copyOf,
  countOf,
  emptyStruct,
  KIND_NAMES,
  OBJECT_COST,
  refuse,
  refuseNesting,
  scalar,
  sizeOf,
  truth,
  type Value,
} from './values.ts'

/** A case file's variables, and the expressions over them. */
export class Evaluator {
  readonly variables = new Map<string, Value>()
  readonly budget = new Budget()
  readonly report: (problem: InputProblem) => void
  /** What `end` stands for in the index that is being evaluated. */
  private lastIndex: number | undefined

  constructor(report: (problem: InputProblem) => void) {
    this.report = report
  }

  evaluate(expression: Expression): Value {
    this.budget.spend(OBJECT_COST)
    switch (expression.type) {
      case 'number':
        return scalar(expression.value)
      case 'text':
        return { kind: 'text', text: expression.text }
      case 'name':
        return this.variables.get(expression.name) ?? this.call(expression.name, [])
      case 'all':
        return refuse('A lone ":" belongs in the index of a table.')
      case 'end':
        return scalar(this.lastIndex ?? refuse('This "end" is not in the index of a table.'))
      case 'unary':
        return applyUnary(expression.operator, asMatrix(this.evaluate(expression.operand)), this.budget)
      case 'chain':
        return this.chain(expression.first, expression.rest)
      case 'access':
        return this.access(expression.base, expression.steps)
      default:
        return evaluateLiteral(expression, this)
    }
  }

  /** `target = value`. With `deletes`, the value was written `[]`, which removes the rows or columns it is assigned to. */
  store({ name, steps }: Target, value: Value, deletes = false): void {
    if (steps.length > LIMITS.nesting) refuseNesting()
    const copy = copyOf(value, this.budget, steps.length)
    this.variables.set(name, this.replaced(this.variables.get(name), steps, copy, deletes))
  }

  private replaced(current: Value | undefined, steps: Step[], value: Value, deletes: boolean): Value {
    const [step, ...rest] = steps
    if (!step) return value
    const blank = !current || (current.kind === 'matrix' && current.rows + current.columns === 0)
    if (step.type === 'field') {
      const struct = blank ? emptyStruct() : current
      if (struct.kind !== 'struct') refuse(`The field "${step.name}" cannot be set on ${KIND_NAMES[struct.kind]}.`)
      struct.fields.set(step.name, this.replaced(struct.fields.get(step.name), rest, value, deletes))
      return struct
    }
    if (step.type === 'transpose' || rest.length)
      refuse(`Tieline does not run this form of assignment. ${SAVE_IT_PLAIN}`)
    const source = step.type === 'braces' ? inCell(value) : asGrid(value)
    const grid = blank ? this.budget.gridLike(source, 0, 0) : asGrid(current)
    const indices = this.indices(grid, step)
    return deletes && step.type === 'parentheses'
      ? remove(grid, indices, this.budget)
      : assign(grid, indices, source, this.budget)
  }

  private chain(first: Expression, rest: { operator: string; operand: Expression }[]): Value {
    let result = this.evaluate(first)
    if (rest[0].operator === ':')
      return range([result, ...rest.map(({ operand }) => this.evaluate(operand))], this.budget)
    for (const { operator, operand } of rest) {
      if (operator === '&&' || operator === '||') {
        const decided = holds(result, this.budget) === (operator === '||')
        result = truth(holds(decided ? result : this.evaluate(operand), this.budget))
      } else result = applyBinary(operator, asMatrix(result), asMatrix(this.evaluate(operand)), this.budget)
    }
    return result
  }

  private access(base: Expression, steps: Step[]): Value {
    const [first] = steps
    const isCall = base.type === 'name' && !this.variables.has(base.name) && first.type === 'parentheses'
    let value = isCall ? this.call(base.name, first.indices) : this.evaluate(base)
    for (const step of isCall ? steps.slice(1) : steps) value = this.follow(value, step)
    return value
  }

  private follow(value: Value, step: Step): Value {
    this.budget.spend(OBJECT_COST)
    if (step.type === 'transpose') return transpose(asGrid(value), this.budget)
    if (step.type === 'field') {
      return (
        (value.kind === 'struct' && value.fields.get(step.name)) || refuse(`The field "${step.name}" has not been set.`)
      )
    }
    const chosen = select(asGrid(value), this.indices(value, step), this.budget)
    if (step.type === 'parentheses') return chosen
    return chosen.kind === 'cell' && chosen.items.length === 1
      ? chosen.items[0]
      : refuse('Braces must pick one cell of a cell array.')
  }

  private indices(value: Value, { indices }: IndexStep): Index[] {
    const outer = this.lastIndex
    const { rows, columns } = sizeOf(value)
    const evaluated = indices.map((index, position) => {
      this.lastIndex = indices.length === 1 ? countOf(value) : position === 0 ? rows : columns
      return index.type === 'all' ? 'all' : asMatrix(this.evaluate(index))
    })
    this.lastIndex = outer
    return evaluated
  }

  private call(name: string, inputs: Expression[]): Value {
    const builtin = FUNCTIONS.get(name)
    if (!builtin) refuse(`"${name}" is neither a variable set above nor a function that Tieline runs. ${SAVE_IT_PLAIN}`)
    if (builtin.takes !== 'any' && !builtin.takes.includes(inputs.length)) {
      refuse(`Tieline does not run "${name}" with ${inputs.length} arguments. ${SAVE_IT_PLAIN}`)
    }
    return builtin.run(
      inputs.map((input) => this.evaluate(input)),
      this.budget,
    )
  }
}
