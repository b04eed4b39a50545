/** Collects this thread's garbage. */
export function collectGarbage(): void {
  process.getBuiltinModule('node:v8').setFlagsFromString('--expose-gc')
  // The flag shows only in a new context.
  process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc')?.()
}
