import { DCLINE_COLUMNS } from './column-names.ts'
import { concatenate } from './concatenate.ts'
import { eachCell, pairwise, refuseComplex } from './operators.ts'
import {
  asMatrix,
  asNumber,
  type Budget,
  countOf,
  emptyStruct,
  type Matrix,
  OBJECT_COST,
  refuse,
  scalar,
  sizeOf,
  storedAt,
  truth,
  type Value,
} from './values.ts'

interface Builtin {
  /** The numbers of arguments that it takes. A form that MATLAB has beyond these is refused, not guessed at. */
  takes: number[] | 'any'
  run(inputs: Value[], budget: Budget): Value
}

const RADIANS = Math.PI / 180

function constant(value: Value): Builtin {
  return { takes: [0], run: () => value }
}

function cellwise(compute: (x: number) => number): Builtin {
  const real = (x: number): number => {
    const result = compute(x)
    return Number.isNaN(result) && Number.isFinite(x) ? refuseComplex() : result
  }
  return { takes: [1], run: ([input], budget) => eachCell(asMatrix(input), real, budget) }
}

function predicate(test: (x: number) => boolean): Builtin {
  return {
    takes: [1],
    run: ([input], budget) => ({ ...eachCell(asMatrix(input), (x) => Number(test(x)), budget), logical: true }),
  }
}

/** `()`, `(n)`, `(rows, columns)` or `([rows columns])`. */
function dimensions(inputs: Value[]): [rows: number, columns: number] {
  const given = inputs.length === 1 && countOf(inputs[0]) === 2 ? [...asMatrix(inputs[0]).data] : inputs.map(asNumber)
  if (!given.every(Number.isInteger)) refuse('A size must be a whole number.')
  const [rows = 1, columns = rows] = given
  return [Math.max(0, rows), Math.max(0, columns)]
}

function filled(value: number, logical = false): Builtin {
  return {
    takes: [0, 1, 2],
    run(inputs, budget) {
      const result = budget.matrix(...dimensions(inputs))
      return { ...result, data: result.data.fill(value), logical }
    },
  }
}

/** Reduces a vector to one number, and a matrix to one for each column. */
function reduction(combine: (a: number, b: number) => number, initial: number, logical = false): Builtin {
  return {
    takes: [1],
    run([input], budget) {
      const { rows, columns, data } = asMatrix(input)
      const result = budget.matrix(1, rows === 1 || rows + columns === 0 ? 1 : columns)
      budget.spend(data.length)
      result.data.fill(initial)
      data.forEach((x, at) => (result.data[at % result.columns] = combine(result.data[at % result.columns], x)))
      return { ...result, logical }
    },
  }
}

/** MATLAB's `min` and `max` pass over NaN. */
function extreme(choose: (a: number, b: number) => number): Builtin {
  const combine = (a: number, b: number): number => (Number.isNaN(a) ? b : Number.isNaN(b) ? a : choose(a, b))
  return {
    takes: [1, 2],
    run([left, right], budget) {
      if (right) return pairwise(asMatrix(left), asMatrix(right), combine, budget)
      return countOf(left) ? reduction(combine, NaN).run([left], budget) : left
    },
  }
}

function find([input]: Value[], budget: Budget): Matrix {
  const matrix = asMatrix(input)
  budget.spend(matrix.data.length)
  const count = matrix.data.reduce((sum, x) => sum + Number(x !== 0), 0)
  const result = matrix.rows === 1 ? budget.matrix(1, count) : budget.matrix(count, 1)
  for (let k = 0, next = 0; next < count; k++) if (matrix.data[storedAt(matrix, k)] !== 0) result.data[next++] = k + 1
  return result
}

function size([input, dimension]: Value[]): Matrix {
  const { rows, columns } = sizeOf(input)
  if (dimension) return scalar([rows, columns][asNumber(dimension) - 1] ?? 1)
  return { kind: 'matrix', rows: 1, columns: 2, data: Float64Array.of(rows, columns) }
}

function repmat([input, ...counts]: Value[], budget: Budget): Value {
  const [down, across] = dimensions(counts)
  budget.spend((down + across) * OBJECT_COST)
  const row = concatenate(Array<Value>(across).fill(input), 'across', budget)
  return concatenate(Array<Value>(down).fill(row), 'down', budget)
}

/** `savecase` writes user constraints as `sparse(i, j, s, rows, columns)`. They are kept dense. */
function sparse(inputs: Value[], budget: Budget): Matrix {
  if (inputs.length === 1) return asMatrix(inputs[0])
  const result = budget.matrix(...dimensions(inputs.slice(-2)))
  if (inputs.length === 2) return result
  const parts = inputs.slice(0, 3).map((input) => asMatrix(input).data)
  const count = parts.find((part) => part.length !== 1)?.length ?? 1
  if (parts.some((part) => part.length !== 1 && part.length !== count))
    refuse('The lists given to sparse differ in length.')
  budget.spend(count * OBJECT_COST)
  for (let k = 0; k < count; k++) {
    const [row, column, value] = parts.map((part) => part[k % part.length])
    const inside = (place: number, extent: number): boolean => Number.isInteger(place) && place >= 1 && place <= extent
    if (!inside(row, result.rows) || !inside(column, result.columns)) refuse('An index lies outside the sparse matrix.')
    result.data[(row - 1) * result.columns + column - 1] += value
  }
  return result
}

function struct(inputs: Value[]): Value {
  const result = emptyStruct()
  for (let k = 0; k < inputs.length; k += 2) {
    const [name, value] = [inputs[k], inputs[k + 1]]
    if (name.kind !== 'text' || !/^[A-Za-z]\w*$/.test(name.text) || !value)
      refuse('struct takes pairs of a field name and a value.')
    if (value.kind === 'cell' && value.items.length !== 1) refuse('Tieline does not read arrays of structs.')
    result.fields.set(name.text, value.kind === 'cell' ? value.items[0] : value)
  }
  return result
}

/** `char(10)`: how a line break gets into a name. */
function char([input]: Value[], budget: Budget): Value {
  if (input.kind === 'text') return input
  const { rows, data } = asMatrix(input)
  if (rows > 1) refuse('char takes one row of character codes.')
  budget.spend(data.length * OBJECT_COST)
  return { kind: 'text', text: Array.from(data, (code) => String.fromCharCode(code)).join('') }
}

function isMember([input, set]: Value[], budget: Budget): Value {
  budget.spend(countOf(set) * OBJECT_COST)
  const members = new Set(asMatrix(set).data)
  return predicate((x) => members.has(x) && !Number.isNaN(x)).run([input], budget)
}

function num2cell([input]: Value[], budget: Budget): Value {
  const { rows, columns, data } = asMatrix(input)
  return { ...budget.cellArray(rows, columns), items: Array.from(data, scalar) }
}

function num2str([input]: Value[]): Value {
  const value = asNumber(input)
  return Number.isSafeInteger(value)
    ? { kind: 'text', text: String(value) }
    : refuse('Tieline runs num2str on whole numbers only.')
}

/** `cellfun(@f, cells, 'UniformOutput', false)`. */
function cellfun([handle, cells, option, uniform]: Value[], budget: Budget): Value {
  const builtin = handle.kind === 'text' && FUNCTIONS.get(handle.text)
  const givesCells = option.kind === 'text' && /^uni/i.test(option.text) && asNumber(uniform) === 0
  if (!builtin || builtin.takes === 'any' || !builtin.takes.includes(1) || cells.kind !== 'cell' || !givesCells) {
    refuse("Tieline runs cellfun only as cellfun(@f, cells, 'UniformOutput', false), with an f that it knows.")
  }
  return {
    ...budget.cellArray(cells.rows, cells.columns),
    items: cells.items.map((item) => builtin.run([item], budget)),
  }
}

/** Every function that a case file may call. None reaches outside its arguments. */
export const FUNCTIONS: Map<string, Builtin> = new Map<string, Builtin>(
  Object.entries({
    pi: constant(scalar(Math.PI)),
    eps: constant(scalar(Number.EPSILON)),
    nargin: constant(scalar(0)),
    idx_dcline: constant({
      kind: 'struct',
      fields: new Map(DCLINE_COLUMNS.map(([name, column]) => [name, scalar(column)])),
    }),
    Inf: filled(Infinity),
    inf: filled(Infinity),
    NaN: filled(NaN),
    nan: filled(NaN),
    zeros: filled(0),
    ones: filled(1),
    true: filled(1, true),
    false: filled(0, true),
    abs: cellwise(Math.abs),
    sign: cellwise(Math.sign),
    sqrt: cellwise(Math.sqrt),
    exp: cellwise(Math.exp),
    log: cellwise(Math.log),
    log10: cellwise(Math.log10),
    sin: cellwise(Math.sin),
    cos: cellwise(Math.cos),
    tan: cellwise(Math.tan),
    asin: cellwise(Math.asin),
    acos: cellwise(Math.acos),
    atan: cellwise(Math.atan),
    deg2rad: cellwise((x) => x * RADIANS),
    rad2deg: cellwise((x) => x / RADIANS),
    floor: cellwise(Math.floor),
    ceil: cellwise(Math.ceil),
    fix: cellwise(Math.trunc),
    round: cellwise((x) => Math.sign(x) * Math.round(Math.abs(x))),
    double: cellwise((x) => x),
    logical: predicate((x) => x !== 0),
    isinf: predicate((x) => Math.abs(x) === Infinity),
    isnan: predicate(Number.isNaN),
    isfinite: predicate(Number.isFinite),
    sum: reduction((a, b) => a + b, 0),
    any: reduction((a, b) => Number(Boolean(a || b)), 0, true),
    all: reduction((a, b) => Number(a !== 0 && b !== 0), 1, true),
    min: extreme(Math.min),
    max: extreme(Math.max),
    find: { takes: [1], run: find },
    ismember: { takes: [2], run: isMember },
    size: { takes: [1, 2], run: size },
    numel: { takes: [1], run: ([input]) => scalar(countOf(input)) },
    length: {
      takes: [1],
      run: ([input]) => scalar(countOf(input) && Math.max(sizeOf(input).rows, sizeOf(input).columns)),
    },
    isempty: { takes: [1], run: ([input]) => truth(countOf(input) === 0) },
    isfield: {
      takes: [2],
      run: ([input, name]) =>
        name.kind === 'text'
          ? truth(input.kind === 'struct' && input.fields.has(name.text))
          : refuse('isfield takes one field name.'),
    },
    repmat: { takes: [2, 3], run: repmat },
    sparse: { takes: [1, 2, 5], run: sparse },
    cell: { takes: [1, 2], run: (inputs, budget) => budget.cellArray(...dimensions(inputs)) },
    struct: { takes: 'any', run: struct },
    num2cell: { takes: [1], run: num2cell },
    num2str: { takes: [1], run: num2str },
    cellfun: { takes: [4], run: cellfun },
    char: { takes: [1], run: char },
  } satisfies Record<string, Builtin>),
)
