import type { InputProblem, TableName } from '../../network/problems.ts'
import { quote } from '../decode-text.ts'
import { LIMITS } from '../limits.ts'
import { applyComplex, complexOf, conjugate, eachPart, partsOf } from './complex.ts'
import { inCell } from './concatenate.ts'
import { isPassedOver, passOver } from './functions/passed-over.ts'
import { assign, type Index, remove, select } from './indexing.ts'
import { evaluateLiteral } from './literals.ts'
import { applyBinary, applyUnary, holds, range, transpose } from './operators.ts'
import type { Expression, FieldStep, IndexStep, Step, Target } from './syntax.ts'
import {
  asCodes,
  asGrid,
  asMatrix,
  asText,
  type Budget,
  copyOf,
  countOf,
  describeKind,
  elementsOf,
  emptyStruct,
  isFieldName,
  known,
  type Matrix,
  OBJECT_COST,
  refuse,
  refuseNesting,
  SAVE_IT_PLAIN,
  scalar,
  sizeOf,
  text,
  textOfCodes,
  truth,
  type Value,
} from './values.ts'

/** The file that an evaluator works in. */
export interface Surroundings {
  readonly budget: Budget
  readonly keepsLines: boolean
  report(problem: InputProblem): void
  /** Gives a function's results, of which the caller takes `wanted`. */
  call(name: string, inputs: Value[], wanted: number): Value[]
}

/** The variables of one function or script, and the expressions over them. */
export class Evaluator {
  readonly variables: Map<string, Value>
  readonly budget: Budget
  readonly keepsLines: boolean
  /** The table whose rows are being written out. */
  table: TableName | undefined
  private readonly surroundings: Surroundings
  /** What `end` stands for in the index that is being evaluated. */
  private lastIndex: number | undefined

  constructor(surroundings: Surroundings, variables = new Map<string, Value>()) {
    this.variables = variables
    this.surroundings = surroundings
    this.budget = surroundings.budget
    this.keepsLines = surroundings.keepsLines
  }

  report({ row, ...problem }: InputProblem): void {
    this.budget.spend(4 * OBJECT_COST)
    if (this.table) this.surroundings.report({ ...problem, table: this.table, row })
    else if (problem.severity === 'error') this.surroundings.report(problem)
  }

  evaluate(expression: Expression): Value {
    this.budget.spend(OBJECT_COST)
    switch (expression.type) {
      case 'number':
        return scalar(expression.value)
      case 'imaginary':
        return complexOf(scalar(0), scalar(expression.value))
      case 'text':
        return text(expression.text)
      case 'handle':
        return { kind: 'function', call: (inputs) => only(this.surroundings.call(expression.name, inputs, 1)) }
      case 'lambda':
        return this.closure(expression)
      case 'name':
      case 'access':
        return only(this.results(expression, 1))
      case 'all':
        return refuse('A lone ":" belongs in the index of a table.')
      case 'end':
        return scalar(this.lastIndex ?? refuse('This "end" is not in the index of a table.'))
      case 'unary':
        return expression.operators.reduceRight(
          (value, sign) => this.signed(sign, value),
          this.evaluate(expression.operand),
        )
      case 'chain':
        return this.chain(expression.first, expression.rest)
      default:
        return evaluateLiteral(expression, this)
    }
  }

  /** A call may give several values, or none, and so may `cells{…}`. */
  results(expression: Expression, wanted: number): Value[] {
    if (expression.type !== 'name' && expression.type !== 'access') return [this.evaluate(expression)]
    const { base, steps } = expression.type === 'access' ? expression : { base: expression, steps: [] }
    let values: Value[]
    let rest: Step[] = steps
    if (base.type !== 'name') values = [this.evaluate(base)]
    else if (this.variables.has(base.name)) values = [known(this.variables.get(base.name)!)]
    else {
      const inputs = steps[0]?.type === 'parentheses' ? steps[0].indices : undefined
      rest = inputs ? steps.slice(1) : steps
      values = this.call(base.name, inputs ?? [], rest.length ? 1 : wanted)
    }
    for (const step of rest) values = this.follow(only(values), step)
    return values
  }

  /** `target = value`. With `deletes`, the value was written `[]`, which removes the rows or columns it is assigned to. */
  /** `isNew`: nothing else holds the value, so it needs no copy. */
  store({ name, steps }: Target, value: Value, { deletes = false, isNew = false } = {}): void {
    if (steps.length > LIMITS.nesting) refuseNesting()
    const copy = isNew ? value : copyOf(value, this.budget, steps.length)
    this.variables.set(name, this.replaced(this.variables.get(name), steps, copy, deletes))
  }

  private replaced(current: Value | undefined, steps: Step[], value: Value, deletes: boolean): Value {
    const [step, ...rest] = steps
    if (!step) return value
    if (current?.kind === 'unknown') return { ...current, unsolved: undefined }
    const blank = !current || (current.kind === 'matrix' && current.rows + current.columns === 0)
    if (step.type === 'field') {
      const struct = blank ? emptyStruct() : current
      const name = this.fieldName(step)
      if (struct.kind !== 'struct') refuse(`The field "${name}" cannot be set on ${describeKind(struct)}.`)
      struct.fields.set(name, this.replaced(struct.fields.get(name), rest, value, deletes))
      return struct
    }
    if (step.type === 'transpose' || rest.length)
      refuse(`Tieline does not run this form of assignment. ${SAVE_IT_PLAIN}`)
    const source = step.type === 'braces' ? inCell(value) : value
    const grid = blank ? this.budget.gridLike(source.kind === 'cell' ? source : scalar(0), 0, 0) : current
    if (blank && grid.kind === 'matrix' && source.kind === 'matrix') grid.logical = source.logical
    return this.withCells(grid, this.indices(grid, step), deletes && step.type === 'parentheses' ? undefined : source)
  }

  /** Without a `source`, the cells are removed. */
  private withCells(grid: Value, indices: Index[], source?: Value): Value {
    const { budget } = this
    if (grid.kind !== 'complex' && source?.kind !== 'complex')
      return source ? assign(asGrid(grid), indices, asGrid(source), budget) : remove(asGrid(grid), indices, budget)
    const [old, given] = [partsOf(grid, budget), source && partsOf(source, budget)]
    const part = (side: 'real' | 'imaginary'): Matrix =>
      asMatrix(this.withCells(copyOf(old[side], budget), indices, given?.[side]))
    return complexOf(part('real'), part('imaginary'))
  }

  private fieldName({ name }: FieldStep): string {
    const spelled = typeof name === 'string' ? name : asText(this.evaluate(name))
    return isFieldName(spelled) ? spelled : refuse(`${quote(spelled)} cannot be the name of a field.`)
  }

  private signed(sign: string, value: Value): Value {
    return value.kind === 'complex' && '+-'.includes(sign)
      ? eachPart(value, (part) => applyUnary(sign, part, this.budget))
      : applyUnary(sign, asMatrix(value), this.budget)
  }

  private chain(first: Expression, rest: { operator: string; operand: Expression }[]): Value {
    let result = this.evaluate(first)
    if (rest[0].operator === ':')
      return range([result, ...rest.map(({ operand }) => this.evaluate(operand))], this.budget)
    for (const { operator, operand } of rest) {
      if (operator === '&&' || operator === '||') {
        const decided = holds(result, this.budget) === (operator === '||')
        result = truth(holds(decided ? result : this.evaluate(operand), this.budget))
      } else result = this.combined(operator, result, this.evaluate(operand))
    }
    return result
  }

  /** Text compares by its characters. `+` would join "strings" but add the codes of 'characters', so it is refused. */
  private combined(operator: string, left: Value, right: Value): Value {
    const { budget } = this
    if (left.kind === 'complex' || right.kind === 'complex') return applyComplex(operator, left, right, budget)
    const numbers = (value: Value): Matrix =>
      operator === '==' || operator === '~=' ? asCodes(value, budget) : asMatrix(value)
    return applyBinary(operator, numbers(left), numbers(right), budget)
  }

  private follow(value: Value, step: Step): Value[] {
    const { budget } = this
    budget.spend(OBJECT_COST)
    if (step.type === 'field') {
      const name = this.fieldName(step)
      return [
        known((value.kind === 'struct' && value.fields.get(name)) || refuse(`The field "${name}" has not been set.`)),
      ]
    }
    if (step.type === 'transpose') {
      if (value.kind !== 'complex') return [transpose(asGrid(value), budget)]
      return [
        eachPart(partsOf(step.conjugates ? conjugate(value, budget) : value, budget), (part) =>
          transpose(part, budget),
        ),
      ]
    }
    if (value.kind === 'function' && step.type === 'parentheses') return [value.call(this.inputs(step.indices))]
    const chosen = this.selected(value, this.indices(value, step))
    if (step.type === 'parentheses') return [chosen]
    return chosen.kind === 'cell' ? elementsOf(chosen, budget) : refuse('Braces pick the cells of a cell array only.')
  }

  private selected(value: Value, indices: Index[]): Value {
    const { budget } = this
    if (value.kind === 'complex') return eachPart(value, (part) => select(part, indices, budget))
    if (value.kind === 'text') return textOfCodes(asMatrix(select(asCodes(value, budget), indices, budget)), budget)
    return select(asGrid(value), indices, budget)
  }

  private indices(value: Value, { indices }: IndexStep): Index[] {
    const outer = this.lastIndex
    const { rows, columns } = sizeOf(value)
    try {
      return indices.map((index, position) => {
        this.lastIndex = indices.length === 1 ? countOf(value) : position === 0 ? rows : columns
        return index.type === 'all' ? 'all' : asMatrix(this.evaluate(index))
      })
    } finally {
      this.lastIndex = outer
    }
  }

  private inputs(expressions: Expression[]): Value[] {
    return expressions.flatMap((expression) => this.results(expression, 1))
  }

  private call(name: string, inputs: Expression[], wanted: number): Value[] {
    if (!isPassedOver(name)) return this.surroundings.call(name, this.inputs(inputs), wanted).slice(0, wanted)
    const [first] = inputs
    return passOver(name, first?.type === 'name' ? this.variables.get(first.name) : undefined, this.budget)
  }

  /** An anonymous function keeps the values that the variables have when it is made. */
  private closure({ inputs, body, mentions }: Extract<Expression, { type: 'lambda' }>): Value {
    const { budget, surroundings } = this
    budget.spend(mentions.length)
    const kept = mentions.flatMap((name): [string, Value][] => {
      const value = this.variables.get(name)
      return value ? [[name, copyOf(value, budget)]] : []
    })
    const call = (values: Value[]): Value => {
      if (values.length !== inputs.length)
        refuse(`The function takes ${inputs.length} arguments, not ${values.length}.`)
      budget.spend(kept.length + inputs.length)
      const scope = new Evaluator(surroundings, new Map(kept))
      inputs.forEach((name, k) => scope.variables.set(name, values[k]))
      return scope.evaluate(body)
    }
    return { kind: 'function', call }
  }
}

function only(values: Value[]): Value {
  return values.length === 1 ? values[0] : refuse(`Expected one value but found ${values.length}.`)
}
