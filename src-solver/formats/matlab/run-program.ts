import { describeProblem, InputError, type InputProblem, TABLE_NAMES } from '../../network/problems.ts'
import { quote } from '../decode-text.ts'
import { LIMITS } from '../limits.ts'
import { INDEX_FUNCTIONS } from './column-names.ts'
import { Evaluator, type Surroundings } from './evaluator.ts'
import { FUNCTIONS } from './functions/index.ts'
import { isPassedOver, isSolver } from './functions/passed-over.ts'
import { select } from './indexing.ts'
import { holds } from './operators.ts'
import type { Branch, Expression, Program, Routine, Statement, Target } from './syntax.ts'
import {
  asGrid,
  asNumber,
  asText,
  atLine,
  type Budget,
  copyOf,
  emptyStruct,
  known,
  OBJECT_COST,
  refuse,
  SAVE_IT_PLAIN,
  scalar,
  type Struct,
  text,
  type Unknown,
  Unknowable,
  type Value,
} from './values.ts'

type Jump = 'return' | 'break' | 'continue' | undefined

/** The files that came with the case. Each throws an InputError that names a file that did not. */
export interface Neighbours {
  caseIn(path: string): Struct
  variablesIn(path: string): Map<string, Value>
  /** The function or script of that name, if there is one. */
  programOf(name: string): Program | undefined
}

/** What all the files of one case share. */
export interface Session {
  budget: Budget
  neighbours: Neighbours
  /** Calls under way. */
  depth: number
}

export interface SourceFile {
  name: string
  program: Program
  /** The case itself, whose lines the user can look up. */
  isMain: boolean
}

/** Runs a case file's statements. `problems` are the faults in rows that did not stop it. */
export function runProgram(
  file: SourceFile,
  session: Session,
): { variables: Map<string, Value>; problems: InputProblem[] } {
  const problems: InputProblem[] = []
  const run = new Run(file, session, problems)
  try {
    run.routine(file.program, [], Math.max(1, file.program.outputs.length))
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    throw InputError.listing([...problems, ...error.problems])
  }
  return { variables: run.evaluator.variables, problems }
}

/** Restates a fault of another file, so that its line is not taken for one of the case. */
export function inOtherFile<T>(name: string, run: () => T): T {
  try {
    return run()
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    const [{ missingFile, ...first }] = error.problems
    const message = `In ${name}${first.line || first.table ? ',' : ':'} ${describeProblem(first)}`
    throw new InputError([{ severity: 'error', message, ...(missingFile && { missingFile }) }])
  }
}

/** One call of a function, or a script. */
class Run implements Surroundings {
  readonly budget: Budget
  readonly keepsLines: boolean
  readonly evaluator: Evaluator
  private readonly file: SourceFile
  private readonly session: Session
  private readonly problems: InputProblem[]
  /** Set once a jump may or may not have been taken: nothing after it is certain. */
  private doubt: Unknown | undefined

  constructor(file: SourceFile, session: Session, problems: InputProblem[], variables?: Map<string, Value>) {
    this.file = file
    this.session = session
    this.problems = problems
    this.budget = session.budget
    this.keepsLines = file.isMain
    this.evaluator = new Evaluator(this, variables)
  }

  report(problem: InputProblem): void {
    if (this.file.isMain) this.problems.push(problem)
    else if (problem.severity === 'error') throw new InputError([problem])
  }

  routine({ isScript, inputs, outputs, body }: Routine, values: Value[], wanted: number): Value[] {
    const named = inputs.at(-1) === 'varargin' ? inputs.slice(0, -1) : inputs
    const rest = values.slice(named.length)
    if (named !== inputs) this.set('varargin', { kind: 'cell', rows: 1, columns: rest.length, items: rest })
    else if (rest.length) refuse(`The function takes ${inputs.length} arguments, not ${values.length}.`)
    named.slice(0, values.length).forEach((name, k) => this.set(name, values[k]))
    if (!isScript) {
      this.set('nargin', scalar(values.length))
      this.set('nargout', scalar(wanted))
    }
    if (++this.session.depth > LIMITS.nesting) refuse(`Calls are nested more than ${LIMITS.nesting} deep.`)
    this.block(body)
    this.session.depth--
    const results = outputs.slice(0, wanted).map((name) => this.evaluator.variables.get(name))
    return results.slice(0, results.includes(undefined) ? results.indexOf(undefined) : wanted) as Value[]
  }

  call(name: string, inputs: Value[], wanted: number): Value[] {
    const { file, session, problems } = this
    const local = file.program.locals.get(name)
    if (local) return new Run(file, session, problems).routine(local(), inputs, wanted).map(known)
    const own = this.callOnWorkspace(name, inputs, wanted)
    if (own) return own
    const builtin = FUNCTIONS.get(name)
    if (builtin) {
      if (builtin.takes !== 'any' && !builtin.takes.includes(inputs.length))
        refuse(`Tieline does not run "${name}" with ${inputs.length} arguments. ${SAVE_IT_PLAIN}`)
      return [builtin.run(inputs, this.budget, wanted)].flat()
    }
    const program = session.neighbours.programOf(name)
    if (!program) {
      const message = `"${name}" is neither a variable set above nor a function that Tieline runs, and no ${name}.m came with the case. ${SAVE_IT_PLAIN}`
      throw new InputError([{ severity: 'error', message, missingFile: `${name}.m` }])
    }
    const shared = program.isScript ? this.evaluator.variables : undefined
    const run = new Run({ name, program, isMain: false }, session, problems, shared)
    return inOtherFile(`${name}.m`, () => run.routine(program, inputs, wanted)).map(known)
  }

  /** The functions that reach beyond their arguments: into the variables, or the files that came with the case. */
  private callOnWorkspace(name: string, [first, ...rest]: Value[], wanted: number): Value[] | undefined {
    const { neighbours } = this.session
    if (name === 'define_constants') {
      for (const [constant, column] of [...INDEX_FUNCTIONS.values()].flat()) this.set(constant, scalar(column))
      return []
    }
    if (name === 'mfilename') return [text(this.file.name)]
    if (!first) return undefined
    switch (name) {
      case 'loadcase':
        return [first.kind === 'struct' ? first : neighbours.caseIn(asText(first))]
      case 'load': {
        const names = rest.map(asText).filter((word) => word !== '-mat')
        const loaded = [...neighbours.variablesIn(asText(first))].filter(
          ([key]) => !names.length || names.includes(key),
        )
        if (wanted) return [{ ...emptyStruct(), fields: new Map(loaded) }]
        for (const [key, value] of loaded) this.set(key, value)
        return []
      }
      case 'feval':
        return first.kind === 'function' ? [first.call(rest)] : this.call(asText(first), rest, wanted)
      case 'exist': {
        const isSet = this.evaluator.variables.has(asText(first))
        if (rest.length ? asText(rest[0]) === 'var' : isSet) return [scalar(Number(isSet))]
        throw new Unknowable({ kind: 'unknown', what: `whether the file ${quote(asText(first))} exists` })
      }
    }
    return undefined
  }

  private set(name: string, value: Value): void {
    this.evaluator.store({ name, steps: [] }, value)
  }

  private block(body: Statement[]): Jump {
    for (const statement of body) {
      const jump = atLine(statement.line, () => this.attempt(statement))
      if (jump) return jump
    }
    return undefined
  }

  private attempt(statement: Statement): Jump {
    if (this.doubt) return void this.spoil([statement], this.doubt)
    try {
      return this.execute(statement)
    } catch (error) {
      if (!(error instanceof Unknowable)) throw error
      const { unsolved, ...unknown } = error.unknown
      if (this.keepsLines) unknown.line ??= statement.line
      if (statement.type !== 'expression') this.spoil([statement], unknown)
      const target =
        statement.type === 'assign' ? statement.target : statement.type === 'unpack' && statement.targets[0]
      if (unsolved && target && !target.steps.length && isWholeResult((statement as { value: Expression }).value))
        this.set(target.name, { ...unknown, unsolved })
      return undefined
    }
  }

  /** Makes unknown all that the statements could set. */
  private spoil(body: Statement[], unknown: Unknown): void {
    const spoilTarget = ({ name, steps }: Target): void => {
      const end = steps.findIndex((step) => step.type !== 'field' || typeof step.name !== 'string')
      this.evaluator.store({ name, steps: end < 0 ? steps : steps.slice(0, end) }, unknown)
    }
    for (const statement of body) {
      this.budget.spend(OBJECT_COST)
      switch (statement.type) {
        case 'assign':
          spoilTarget(statement.target)
          break
        case 'unpack':
          statement.targets.forEach(spoilTarget)
          break
        case 'if':
        case 'switch':
          for (const branch of statement.branches) this.spoil(branch.body, unknown)
          break
        case 'for':
          this.set(statement.name, unknown)
          this.spoil(statement.body, unknown)
          break
        case 'while':
          this.spoil(statement.body, unknown)
          break
        case 'expression':
        case 'clear':
          if (statement.type === 'clear' || !this.setsNothing(calledName(statement.value)))
            refuse(`Whether this runs depends on ${unknown.what}. ${SAVE_IT_PLAIN}`, statement.line)
          break
        default:
          this.doubt = unknown
      }
    }
  }

  private setsNothing(name = ''): boolean {
    return !name || isPassedOver(name) || FUNCTIONS.has(name) || this.evaluator.variables.has(name)
  }

  private execute(statement: Statement): Jump {
    const { evaluator, budget } = this
    budget.spend(OBJECT_COST)
    switch (statement.type) {
      case 'assign':
        return void this.assign(statement.target, statement.value)
      case 'unpack':
        return void this.unpack(statement.targets, statement.value)
      case 'expression':
        return void evaluator.results(statement.value, 0)
      case 'clear':
        return void this.clear(statement.names)
      case 'if':
        return this.choose(statement.branches, (value) => holds(value, budget))
      case 'switch': {
        const subject = evaluator.evaluate(statement.subject)
        return this.choose(statement.branches, (label) => this.matches(subject, label))
      }
      case 'for': {
        const grid = asGrid(copyOf(evaluator.evaluate(statement.values), budget))
        return this.loop(statement.body, (column) => {
          if (column > grid.columns || grid.rows === 0) return false
          this.set(statement.name, select(grid, ['all', scalar(column)], budget))
          return true
        })
      }
      case 'while':
        return this.loop(statement.body, () => holds(evaluator.evaluate(statement.condition), budget))
      default:
        return statement.type
    }
  }

  private assign(target: Target, expression: Expression): void {
    const { evaluator } = this
    const [first = { type: 'field', name: target.name }] = target.steps
    const table = TABLE_NAMES.find((name) => first.type === 'field' && first.name === name)
    let value: Value
    try {
      evaluator.table = target.steps.length <= 1 && expression.type === 'brackets' ? table : undefined
      value = evaluator.evaluate(expression)
    } finally {
      evaluator.table = undefined
    }
    if (table && target.steps.length && value.kind === 'complex')
      refuse(`This puts complex numbers in the ${table} table, which holds real ones only.`)
    const isNew = expression.type === 'brackets' && expression.computed.size === 0
    evaluator.store(target, value, { isNew, deletes: isNew && expression.rows.length === 0 })
  }

  /** `[a, b, …] = f`: outputs are bound by position, whatever they are called. */
  private unpack(targets: Target[], expression: Expression): void {
    const outputs = this.evaluator.results(expression, targets.length).map((value) => copyOf(value, this.budget))
    if (targets.length > outputs.length)
      refuse(`Tieline cannot take ${targets.length} results from this call. ${SAVE_IT_PLAIN}`)
    targets.forEach((target, position) => this.evaluator.store(target, outputs[position]))
  }

  private clear(names: string[]): void {
    const { variables } = this.evaluator
    this.budget.spend(names.length)
    if (names.length === 0 || names[0] === 'all' || names[0] === 'variables') variables.clear()
    for (const name of names) variables.delete(name)
  }

  private choose(branches: Branch[], fits: (condition: Value) => boolean): Jump {
    const taken = branches.find(({ condition }) => !condition || fits(this.evaluator.evaluate(condition)))
    return this.block(taken?.body ?? [])
  }

  private matches(subject: Value, label: Value): boolean {
    this.budget.spend(OBJECT_COST)
    if (label.kind === 'cell') return label.items.some((item) => this.matches(subject, item))
    if (subject.kind !== 'text' && label.kind !== 'text') return asNumber(subject) === asNumber(label)
    return subject.kind === label.kind && asText(subject) === asText(label)
  }

  private loop(body: Statement[], begins: (turn: number) => boolean): Jump {
    for (let turn = 1; begins(turn); turn++) {
      const jump = this.block(body)
      if (this.doubt) throw new Unknowable(this.doubt)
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

/** `runpf(…)` or a variable, with no part picked from it. */
function isWholeResult(expression: Expression): boolean {
  if (expression.type !== 'access') return expression.type === 'name'
  return expression.steps.length === 1 && isSolver(calledName(expression) ?? '')
}
