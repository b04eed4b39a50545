export type TableName = 'bus' | 'gen' | 'branch' | 'gencost' | 'dcline' | 'dclinecost'

/** One fault or warning in a user's input. `row` and `line` count from 1; `message` repeats neither. */
export interface InputProblem {
  severity: 'error' | 'warning'
  message: string
  table?: TableName
  row?: number
  line?: number
}

export function describeProblem({ message, table, row, line }: InputProblem): string {
  const place = [line && `line ${line}`, table && (row ? `${table} row ${row}` : `${table} table`)].filter(Boolean)
  return place.length ? `${place.join(', ')}: ${message}` : message
}

/** Input that the user can mend. Shown as its message, never with a stack. */
export class InputError extends Error {
  readonly problems: InputProblem[]

  constructor(problems: InputProblem[] | string) {
    const list: InputProblem[] = typeof problems === 'string' ? [{ severity: 'error', message: problems }] : problems
    super(list.map(describeProblem).join('\n'))
    this.name = 'InputError'
    this.problems = list
  }
}
