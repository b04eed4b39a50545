import type { Kernel } from './functions.ts'
import { FUSED_KERNEL, PLAIN_KERNEL } from './kernel.generated.ts'

const PAGE_BYTES = 65536
const MAX_PAGES = 32768
const GROWTH_PAGES = 64
/** The kernel's own tables and scratch blocks lie below this address. */
const RESERVED_BYTES = 16384
const CACHE_LINE_BYTES = 64

let compiled: WebAssembly.Module | undefined

/** Compiles the kernel, once for each thread. A host may call this while it waits for work. */
export function loadKernel(): WebAssembly.Module {
  try {
    return (compiled ??= new WebAssembly.Module(decode(FUSED_KERNEL)))
  } catch {
    return (compiled = new WebAssembly.Module(decode(PLAIN_KERNEL)))
  }
}

function at(argument: unknown): unknown {
  if (typeof argument !== 'object') return argument
  const address = (argument as ArrayBufferView).byteOffset
  if (!(address >= RESERVED_BYTES)) throw new Error('The kernel was given an array from outside its arena')
  return address
}

type Call = (...args: unknown[]) => unknown

/** Passes arrays by their addresses. The arguments are spelled out, as a list of them would cost more than a short call. */
function byAddress(target: Call): Call {
  if (target.length <= 4) return (a, b, c, d) => target(at(a), at(b), at(c), at(d))
  if (target.length <= 7) return (a, b, c, d, e, f, g) => target(at(a), at(b), at(c), at(d), at(e), at(f), at(g))
  if (target.length > 10) throw new Error('A function of the kernel has too many parameters')
  return (a, b, c, d, e, f, g, h, i, j) => target(at(a), at(b), at(c), at(d), at(e), at(f), at(g), at(h), at(i), at(j))
}

/**
 * A WebAssembly memory that hands out arrays, with the kernel that works on them. Nothing is freed until the arena is.
 * Room that is never written costs address space only. The memory is declared shared, though no other thread sees it,
 * because arrays then stay valid when it grows. Copy an array before sending it anywhere.
 */
export class Arena {
  readonly kernel: Kernel
  private readonly memory = newMemory()
  private used = RESERVED_BYTES

  constructor() {
    const { exports } = new WebAssembly.Instance(loadKernel(), { env: { memory: this.memory } })
    const calls = Object.entries(exports).map(([name, target]) => [name, byAddress(target as Call)])
    this.kernel = Object.fromEntries(calls)
  }

  /** What it has handed out. */
  get bytes(): number {
    return this.used
  }

  reals(length: number): Float64Array {
    const address = this.take(8 * length)
    return new Float64Array(this.memory.buffer, address, length)
  }

  integers(length: number): Int32Array {
    const address = this.take(4 * length)
    return new Int32Array(this.memory.buffer, address, length)
  }

  copyIntegers(values: ArrayLike<number>): Int32Array {
    const copy = this.integers(values.length)
    copy.set(values)
    return copy
  }

  copyReals(values: ArrayLike<number>): Float64Array {
    const copy = this.reals(values.length)
    copy.set(values)
    return copy
  }

  private take(bytes: number): number {
    const address = this.used
    this.used += Math.ceil(bytes / CACHE_LINE_BYTES) * CACHE_LINE_BYTES
    const pages = this.memory.buffer.byteLength / PAGE_BYTES
    const needed = Math.ceil(this.used / PAGE_BYTES)
    if (needed > MAX_PAGES)
      throw new RangeError('The problem is too large: it needs more than 2 GB. Keep fewer scenarios.')
    if (needed > pages) reserving(() => this.memory.grow(Math.min(MAX_PAGES, needed + GROWTH_PAGES) - pages))
    return address
  }
}

function newMemory(): WebAssembly.Memory {
  // The garbage collector, which the launcher exposes under this name where address space is limited.
  const { releaseUnusedArenas } = globalThis as { releaseUnusedArenas?: () => void }
  releaseUnusedArenas?.()
  return reserving(() => new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true }))
}

function reserving<Value>(reserve: () => Value): Value {
  try {
    return reserve()
  } catch (cause) {
    throw new RangeError(
      'The system refused the solver more memory. If it limits address space (ulimit -v), raise the limit; ' +
        'or use fewer regions or scenarios.',
      { cause },
    )
  }
}

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i)
  return bytes
}
