import { InputError, type InputProblem } from '../../network/problems.ts'
import { decodeEightBit } from '../decode-text.ts'
import { LIMITS } from '../limits.ts'
import { Budget, emptyMatrix, emptyStruct, OBJECT_COST, refuseNesting, storedAt, type Value } from '../matlab/values.ts'
import { HDF5_MAT_FILE } from '../recognise.ts'
import { damaged, ELEMENT, type Element, Elements, inflate } from './elements.ts'

const HEADER_BYTES = 128
const CLASS = { cell: 1, struct: 2, char: 4, sparse: 5, double: 6, uint64: 15 } as const
const COMPLEX_FLAG = 0x800
/** A solved case carries Jacobians that would fill the memory as dense matrices. */
const MOST_SPARSE_CELLS = 1_000_000

interface Shape {
  rows: number
  columns: number
}

export function isMatFile(bytes: Uint8Array): boolean {
  return /^MATLAB \d\.\d MAT-file/.test(String.fromCharCode(...bytes.subarray(0, 20)))
}

/** The variables of a MAT-file saved with -v6 or -v7. What a case cannot hold is left out, with a warning. */
export function readMatFile(bytes: Uint8Array): { variables: Map<string, Value>; problems: InputProblem[] } {
  if (bytes[7] === '7'.charCodeAt(0)) throw new InputError(HDF5_MAT_FILE)
  const order = String.fromCharCode(...bytes.subarray(HEADER_BYTES - 2, HEADER_BYTES))
  if (order !== 'IM' && order !== 'MI') damaged()
  const littleEndian = order === 'IM'
  const reader = new ArrayReader(littleEndian)
  const variables = new Map<string, Value>()
  let allowedBytes: number = LIMITS.unpackedBytes
  for (const file = new Elements(bytes.subarray(HEADER_BYTES), littleEndian); !file.done;) {
    let element = file.next()
    if (element.type === ELEMENT.compressed) {
      const unpacked = inflate(element.bytes, allowedBytes)
      allowedBytes -= unpacked.length
      element = new Elements(unpacked, littleEndian).next()
    }
    const { name, value } = reader.array(element, [])
    if (name && value) variables.set(name, value)
  }
  const problems = [...reader.leftOut].map((path): InputProblem => ({
    severity: 'warning',
    message: `${path} is left out: it is an object, a function, an array of structs, or a complex, many-dimensional or large sparse matrix.`,
  }))
  return { variables, problems }
}

class ArrayReader {
  readonly leftOut = new Set<string>()
  private readonly budget = new Budget()
  private readonly littleEndian: boolean

  constructor(littleEndian: boolean) {
    this.littleEndian = littleEndian
  }

  /** An array is its flags, its dimensions, its name and then its contents, column by column. */
  array(element: Element, path: string[]): { name?: string; value?: Value } {
    if (path.length > LIMITS.nesting) refuseNesting()
    if (element.type !== ELEMENT.matrix) damaged()
    this.budget.spend(OBJECT_COST)
    if (element.bytes.length === 0) return { value: emptyMatrix() }
    const parts = new Elements(element.bytes, this.littleEndian)
    const [flags] = parts.numbers()
    const arrayClass = flags & 0xff
    if (arrayClass > CLASS.uint64) return this.leaveOut(path)
    const [rows, columns, ...further] = parts.numbers()
    if (![rows, columns].every((extent) => Number.isInteger(extent) && extent >= 0)) damaged()
    const name = decodeEightBit(parts.next().bytes)
    const here = path.length ? path : [name]
    const plain = !(flags & COMPLEX_FLAG) && further.every((extent) => extent === 1)
    const value = plain && this.contents(arrayClass, { rows, columns }, parts, here)
    return value ? { name, value } : this.leaveOut(here)
  }

  private leaveOut(path: string[]): { value?: Value } {
    if (path.length) this.leftOut.add(path.join('.').replaceAll('.{}', '{}'))
    return {}
  }

  private contents(arrayClass: number, shape: Shape, parts: Elements, path: string[]): Value | undefined {
    if (arrayClass >= CLASS.double) return this.dense(shape, parts)
    if (arrayClass === CLASS.char) return this.characters(shape, parts)
    if (arrayClass === CLASS.cell) return this.cells(shape, parts, path)
    if (arrayClass === CLASS.struct && shape.rows * shape.columns === 1) return this.struct(parts, path)
    if (arrayClass === CLASS.sparse && shape.rows * shape.columns <= MOST_SPARSE_CELLS) return this.sparse(shape, parts)
    return undefined
  }

  private dense({ rows, columns }: Shape, parts: Elements): Value {
    const matrix = this.budget.matrix(rows, columns)
    const numbers = parts.numbers()
    if (numbers.length !== matrix.data.length) damaged()
    numbers.forEach((value, k) => (matrix.data[storedAt(matrix, k)] = value))
    return matrix
  }

  private sparse({ rows, columns }: Shape, parts: Elements): Value {
    const matrix = this.budget.matrix(rows, columns)
    const [rowIndices, columnStarts, values] = [parts.numbers(), parts.numbers(), parts.numbers()]
    if (columnStarts.length !== columns + 1 || columnStarts[0] !== 0) damaged()
    for (let column = 0; column < columns; column++) {
      const [start, end] = [columnStarts[column], columnStarts[column + 1]]
      if (!(start <= end && end <= values.length)) damaged()
      for (let k = start; k < end; k++) matrix.data[rowIndices[k] * columns + column] = values[k]
    }
    return matrix
  }

  /** A character matrix of several rows becomes a list of names, without the spaces that pad them. */
  private characters({ rows, columns }: Shape, parts: Elements): Value {
    const element = parts.next()
    this.budget.spend(element.bytes.length)
    const narrow = element.type === ELEMENT.utf8 || element.type <= 2
    const text = narrow
      ? decodeEightBit(element.bytes)
      : Array.from(parts.numbers(element), (code) =>
          String.fromCodePoint(code >>> 0 <= 0x10ffff ? code >>> 0 : 0xfffd),
        ).join('')
    if (rows <= 1 || columns === 0) return { kind: 'text', text }
    if (text.length !== rows * columns) damaged()
    const names = this.budget.cellArray(rows, 1)
    for (let row = 0; row < rows; row++) {
      const name = Array.from({ length: columns }, (_, column) => text[column * rows + row]).join('')
      names.items[row] = { kind: 'text', text: name.trimEnd() }
    }
    return names
  }

  private cells({ rows, columns }: Shape, parts: Elements, path: string[]): Value {
    const cells = this.budget.cellArray(rows, columns)
    const inner = [...path, '{}']
    for (let k = 0; k < cells.items.length; k++) {
      cells.items[storedAt(cells, k)] = this.array(parts.next(), inner).value ?? emptyMatrix()
    }
    return cells
  }

  /** Field names come first, each padded with zeros to one length. */
  private struct(parts: Elements, path: string[]): Value {
    const [nameBytes] = parts.numbers()
    const names = parts.next().bytes
    if (names.length > 0 && !(nameBytes >= 1)) damaged()
    const struct = emptyStruct()
    for (let at = 0; at < names.length; at += nameBytes) {
      const [name] = decodeEightBit(names.subarray(at, at + nameBytes)).split('\0', 1)
      if (!/^[A-Za-z]\w*$/.test(name)) damaged()
      const { value } = this.array(parts.next(), [...path, name])
      if (value) struct.fields.set(name, value)
    }
    return struct
  }
}
