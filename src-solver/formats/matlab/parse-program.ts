import { parseExpression } from './parse-expression.ts'
import { Scanner } from './scanner.ts'
import type { Expression, Program, Statement, Target } from './syntax.ts'
import { refuse } from './values.ts'

const BLOCK_ENDS = new Set(['end', 'endif', 'endfor', 'endfunction', 'else', 'elseif', 'function'])
const UNSUPPORTED = /(?:while|switch|try|parfor|global|persistent|classdef)\b|(?:load|run)(?=[ \t]+[\w'])/y
/** Commands that touch only the screen. */
const DISPLAY_COMMAND = /(?:clc|close|format|warning|more)\b(?![ \t]*[=(.])[ \t\w:]*/y
const CLEAR_COMMAND = /clear(?:vars)?\b(?![ \t]*[=(.])[ \t\w]*/y
const UNPACKING = /\[[^\]=;]{1,4000}\][ \t]*=(?!=)/y

export const SAVE_IT_PLAIN = 'Run the file in MATLAB or Octave and write the result with savecase.'

/** A script, or a file's first function. Later functions can run only by a call, which the interpreter refuses. */
export function parseProgram(text: string): Program {
  const scanner = new Scanner(text)
  skipSeparators(scanner)
  const isFunction = scanner.lookName() === 'function'
  const outputs = isFunction ? parseSignature(scanner) : []
  const body = parseBlock(scanner)
  if (isFunction && (scanner.take('endfunction') || scanner.take('end'))) skipSeparators(scanner)
  if (scanner.peek() && scanner.lookName() !== 'function') scanner.unexpected('the end of the file')
  return { outputs, body }
}

function parseSignature(scanner: Scanner): string[] {
  scanner.take('function')
  scanner.skipBlanks()
  const outputs = scanner.take('[') ? parseNames(scanner, ']') : [scanner.name()]
  scanner.skipBlanks()
  const returns = scanner.take('=')
  // MATLAB calls a function by its file's name, so converters get away with names such as `my-grid 2`.
  if (returns) {
    scanner.skipBlanks()
    scanner.take(scanner.look(/[^\n(;,%]*/y) ?? '')
  }
  if (scanner.take('(')) parseNames(scanner, ')')
  return returns ? outputs : []
}

function parseNames(scanner: Scanner, closer: string): string[] {
  const names: string[] = []
  for (scanner.skipBlanks(); !scanner.take(closer); scanner.skipBlanks()) {
    scanner.count()
    if (!scanner.take(',')) names.push(scanner.take('~') ? '~' : scanner.name())
  }
  return names
}

function skipSeparators(scanner: Scanner): void {
  do scanner.skipBlanks()
  while (scanner.take('\n') || scanner.take(';') || scanner.take(','))
}

function atBlockEnd(scanner: Scanner): boolean {
  return scanner.peek() === '' || BLOCK_ENDS.has(scanner.lookName() ?? '')
}

function parseBlock(scanner: Scanner): Statement[] {
  const body: Statement[] = []
  for (skipSeparators(scanner); !atBlockEnd(scanner); skipSeparators(scanner)) {
    scanner.count()
    const display = scanner.look(DISPLAY_COMMAND)
    if (display) scanner.take(display)
    else body.push(parseStatement(scanner))
    scanner.skipBlanks()
    if (!'\n;,'.includes(scanner.peek()) && !atBlockEnd(scanner)) scanner.unexpected('the end of the statement')
  }
  return body
}

function parseStatement(scanner: Scanner): Statement {
  const { line } = scanner
  const word = scanner.lookName() ?? ''
  if (word === 'if') return scanner.nested(() => parseIf(scanner))
  if (word === 'for') return scanner.nested(() => parseFor(scanner))
  if (word === 'return' || word === 'break' || word === 'continue') {
    scanner.take(word)
    return { type: word, line }
  }
  if (scanner.look(UNSUPPORTED)) {
    scanner.fail(`Tieline does not run "${word}" statements. ${SAVE_IT_PLAIN}`)
  }
  const clear = scanner.look(CLEAR_COMMAND)
  if (clear && scanner.take(clear)) return { type: 'clear', line, names: clear.trim().split(/\s+/).slice(1) }
  if (scanner.look(UNPACKING) && scanner.take('[')) {
    const names = parseNames(scanner, ']')
    scanner.expect('=')
    return { type: 'unpack', line, names, value: parseExpression(scanner) }
  }
  const value = parseExpression(scanner)
  scanner.skipBlanks()
  if (!scanner.take('=')) return { type: 'expression', line, value }
  return { type: 'assign', line, target: asTarget(value, line), value: parseExpression(scanner) }
}

function asTarget(expression: Expression, line: number): Target {
  const { base, steps } = expression.type === 'access' ? expression : { base: expression, steps: [] }
  return base.type === 'name' ? { name: base.name, steps } : refuse('The left of "=" must be a variable.', line)
}

function parseIf(scanner: Scanner): Statement {
  const { line } = scanner
  const branches = []
  for (let word = 'if'; scanner.lookName() === word; word = 'elseif') {
    scanner.take(word)
    branches.push({ condition: parseExpression(scanner), body: parseBlock(scanner) })
  }
  if (scanner.take('else')) branches.push({ body: parseBlock(scanner) })
  closeBlock(scanner, 'if', line)
  return { type: 'if', line, branches }
}

function parseFor(scanner: Scanner): Statement {
  const { line } = scanner
  scanner.take('for')
  scanner.skipBlanks()
  const enclosed = scanner.take('(')
  const name = scanner.name()
  scanner.expect('=')
  const values = parseExpression(scanner)
  if (enclosed) scanner.expect(')')
  const body = parseBlock(scanner)
  closeBlock(scanner, 'for', line)
  return { type: 'for', line, name, values, body }
}

function closeBlock(scanner: Scanner, keyword: string, line: number): void {
  const word = scanner.lookName()
  if (word !== 'end' && word !== `end${keyword}`) refuse(`This "${keyword}" has no "end".`, line)
  scanner.take(word)
}
