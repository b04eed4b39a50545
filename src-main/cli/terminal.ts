import { InputError } from '../../src-solver/index.ts'

export const EXIT = { solved: 0, notSolved: 1, badInput: 2 } as const

export type ExitStatus = (typeof EXIT)[keyof typeof EXIT]

const MAX_PROSE_WIDTH = 100
const MAX_PROBLEM_LINES = 40
const ITEMS_IN_PIECE = 200

/** A reader that leaves early, as `head` does, is no fault, and files are still written. A full disk is one. */
export function watchStreams(): void {
  process.stderr.on('error', () => {})
  let isTold = false
  process.stdout.on('error', ({ code, message }: NodeJS.ErrnoException) => {
    if (code === 'EPIPE' || isTold) return
    isTold = true
    tell(`error: cannot write to standard output (${message}).`)
    process.once('exit', () => (process.exitCode = EXIT.badInput))
  })
}

/** Blocks of text for standard output, a blank line between them. */
export function print(...blocks: (string | false | undefined)[]): void {
  process.stdout.write(`${printable(blocks.filter(Boolean).join('\n\n'))}\n`)
}

/** Long lists go out in pieces, so that a large result is never in memory as one text. */
export function printJson(fields: object): void {
  const { stdout } = process
  if (stdout.isTTY) return void stdout.write(`${JSON.stringify(fields, null, 2)}\n`)
  const entries = Object.entries(fields).filter(([, value]) => value !== undefined)
  let text = '{'
  for (const [k, [name, value]] of entries.entries()) {
    text += `${k ? ',' : ''}${JSON.stringify(name)}:`
    if (!Array.isArray(value) || value.length <= ITEMS_IN_PIECE) {
      text += JSON.stringify(value)
      continue
    }
    for (let first = 0; first < value.length; first += ITEMS_IN_PIECE) {
      stdout.write(text + (first ? ',' : '[') + JSON.stringify(value.slice(first, first + ITEMS_IN_PIECE)).slice(1, -1))
      text = ''
    }
    text = ']'
  }
  stdout.write(`${text}}\n`)
}

/** A line for standard error. */
export function tell(text: string): void {
  process.stderr.write(`${printable(text)}\n`)
}

export function warn(warnings: string[]): void {
  if (warnings.length) tell(firstLines(warnings.map((warning) => `warning: ${warning}`)))
}

export function reportFailure(error: unknown): ExitStatus {
  if (error instanceof InputError) {
    tell(`error: ${firstLines(error.message.split('\n'))}`)
    return EXIT.badInput
  }
  const { message, stack } = error instanceof Error ? error : new Error(String(error))
  tell(`error: Tieline failed: ${message}`)
  tell(process.env.TIELINE_DEBUG && stack ? stack : 'Set TIELINE_DEBUG=1 to see where.')
  return EXIT.notSolved
}

/** Breaks sentences between words on a terminal. In a file or a pipe each stays one line. */
export function prose(...sentences: (string | undefined)[]): string {
  const text = sentences.filter(Boolean).join('\n')
  if (!process.stdout.isTTY) return text
  const width = Math.min((process.stdout.columns || MAX_PROSE_WIDTH) - 1, MAX_PROSE_WIDTH)
  return text.replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, 'g'), '$1\n')
}

/** Names come from users' files, and a terminal would obey the control characters in them. */
export function printable(text: string): string {
  return text.replace(/(?!\n)\p{Cc}/gu, ' ')
}

function firstLines(lines: string[]): string {
  const hidden = lines.length - MAX_PROBLEM_LINES
  return (hidden > 0 ? [...lines.slice(0, MAX_PROBLEM_LINES), `… and ${hidden} more.`] : lines).join('\n')
}
