import { InputError, type InputProblem, TABLE_NAMES, type TableName } from '../../network/problems.ts'
import { INDEX_FUNCTIONS } from './column-names.ts'
import { Evaluator } from './evaluator.ts'
import { select } from './indexing.ts'
import { holds } from './operators.ts'
import { SAVE_IT_PLAIN } from './parse-program.ts'
import type { Expression, Statement, Target } from './syntax.ts'
import { asGrid, asMatrix, atLine, copyOf, OBJECT_COST, refuse, scalar, type Value } from './values.ts'

type Jump = 'return' | 'break' | 'continue' | undefined

/** Calls that only print, and so cannot change the network. */
const PRINTING = new Set(['disp', 'display', 'fprintf', 'printf', 'warning'])

/** Runs a case file's statements. `problems` are the faults in rows that did not stop it. */
export function runProgram(body: Statement[]): { variables: Map<string, Value>; problems: InputProblem[] } {
  const run = new Run()
  try {
    run.block(body)
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw InputError.listing([...run.problems, ...error.problems])
  }
  return { variables: run.evaluator.variables, problems: run.problems }
}

class Run {
  readonly problems: InputProblem[] = []
  readonly evaluator = new Evaluator((problem) => this.report(problem))
  /** The table whose rows are being written out. */
  private table: TableName | undefined

  block(body: Statement[]): Jump {
    for (const statement of body) {
      const jump = atLine(statement.line, () => this.execute(statement))
      if (jump) return jump
    }
    return undefined
  }

  private report({ row, ...problem }: InputProblem): void {
    this.evaluator.budget.spend(4 * OBJECT_COST)
    if (this.table) this.problems.push({ ...problem, table: this.table, row })
    else if (problem.severity === 'error') this.problems.push(problem)
  }

  private execute(statement: Statement): Jump {
    const { evaluator } = this
    evaluator.budget.spend(OBJECT_COST)
    switch (statement.type) {
      case 'assign':
        return void this.assign(statement.target, statement.value)
      case 'unpack':
        return void this.unpack(statement.names, statement.value)
      case 'expression':
        return void this.command(statement.value)
      case 'clear':
        return void this.clear(statement.names)
      case 'if': {
        const taken = statement.branches.find(
          ({ condition }) => !condition || holds(evaluator.evaluate(condition), evaluator.budget),
        )
        return this.block(taken?.body ?? [])
      }
      case 'for':
        return this.loop(statement.name, evaluator.evaluate(statement.values), statement.body)
      default:
        return statement.type
    }
  }

  private assign(target: Target, expression: Expression): void {
    const last = target.steps.at(-1) ?? { type: 'field', name: target.name }
    this.table = TABLE_NAMES.find((name) => last.type === 'field' && last.name === name && target.steps.length <= 1)
    const value = this.evaluator.evaluate(expression)
    this.table = undefined
    this.evaluator.store(target, value, expression.type === 'brackets' && expression.rows.length === 0)
  }

  /** `[a, b, …] = f`: outputs are bound by position, whatever they are called. */
  private unpack(names: string[], expression: Expression): void {
    const called = calledName(expression) ?? ''
    const outputs =
      called === 'size' && names.length === 2
        ? [...asMatrix(this.evaluator.evaluate(expression)).data].map(scalar)
        : (INDEX_FUNCTIONS.get(called)?.map(([, column]) => scalar(column)) ?? [this.evaluator.evaluate(expression)])
    if (names.length > outputs.length)
      refuse(`Tieline cannot take ${names.length} results from this call. ${SAVE_IT_PLAIN}`)
    names.forEach((name, position) => this.evaluator.store({ name, steps: [] }, outputs[position]))
  }

  private command(expression: Expression): void {
    const called = calledName(expression) ?? ''
    if (called === 'define_constants') {
      for (const [name, column] of [...INDEX_FUNCTIONS.values()].flat())
        this.evaluator.store({ name, steps: [] }, scalar(column))
    } else if (called === 'error') refuse('The file stops itself here with an error.')
    else if (!PRINTING.has(called)) this.evaluator.evaluate(expression)
  }

  private clear(names: string[]): void {
    const { variables, budget } = this.evaluator
    budget.spend(names.length)
    if (names.length === 0 || names[0] === 'all' || names[0] === 'variables') variables.clear()
    for (const name of names) variables.delete(name)
  }

  private loop(name: string, values: Value, body: Statement[]): Jump {
    const { budget } = this.evaluator
    const grid = asGrid(copyOf(values, budget))
    for (let column = 1; column <= grid.columns && grid.rows > 0; column++) {
      this.evaluator.store({ name, steps: [] }, select(grid, ['all', scalar(column)], budget))
      const jump = this.block(body)
      if (jump === 'break') break
      if (jump === 'return') return jump
    }
    return undefined
  }
}

function calledName(expression: Expression): string | undefined {
  const base = expression.type === 'access' ? expression.base : expression
  return base.type === 'name' ? base.name : undefined
}
