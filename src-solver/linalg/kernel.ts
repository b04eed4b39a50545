import { KERNEL_BASE64 } from './kernel.generated.ts'
import type { BlockPattern } from './symbolic.ts'

/** The functions of `assembly/`. Arrays are passed as byte addresses. */
export interface Kernel {
  ldlColumn(pattern: number, values: number, signs: number, column: number, eliminate: boolean): number
  ldlForward(pattern: number, values: number, signs: number, vector: number, count: number): void
  ldlBackward(pattern: number, values: number, signs: number, vector: number, count: number): void
  luFactor(pattern: number, values: number, count: number): number
  luSolve(pattern: number, values: number, vector: number, count: number): void
}

const PAGE_BYTES = 65536
const MAX_BYTES = 2 ** 31
/** The kernel's own scratch blocks lie below this address. */
const RESERVED_BYTES = 4096
const CACHE_LINE_BYTES = 64

let compiled: WebAssembly.Module | undefined

export interface Workspace {
  kernel: Kernel
  /** The address by which the kernel reads the pattern. */
  pattern: number
  arrays: Float64Array[]
}

/** A kernel with a memory of its own, which holds the pattern and one array for each of `lengths`. */
export function createWorkspace(pattern: BlockPattern, lengths: number[]): Workspace {
  const { columnStart, rows, updateStart, updateColumn, updateBlock } = pattern
  const indices = [columnStart, rows, updateStart, updateColumn, updateBlock, new Int32Array(pattern.size)]
  let bytes = RESERVED_BYTES
  const reserve = (size: number): number => {
    const address = bytes
    bytes += Math.ceil(size / CACHE_LINE_BYTES) * CACHE_LINE_BYTES
    return address
  }
  const table = reserve(4 * indices.length)
  const indexAddresses = indices.map((array) => reserve(array.byteLength))
  const arrayAddresses = lengths.map((length) => reserve(8 * length))
  if (bytes > MAX_BYTES) {
    throw new RangeError('The problem is too large: its factors need more than 2 GB. Keep fewer scenarios.')
  }

  const memory = new WebAssembly.Memory({ initial: Math.ceil(bytes / PAGE_BYTES) })
  compiled ??= new WebAssembly.Module(Uint8Array.from(atob(KERNEL_BASE64), (letter) => letter.charCodeAt(0)))
  const kernel = new WebAssembly.Instance(compiled, { env: { memory } }).exports as unknown as Kernel
  new Int32Array(memory.buffer, table).set(indexAddresses)
  indices.forEach((array, i) => new Int32Array(memory.buffer, indexAddresses[i]).set(array))
  const arrays = lengths.map((length, i) => new Float64Array(memory.buffer, arrayAddresses[i], length))
  return { kernel, pattern: table, arrays }
}
