const verdicts = new WeakMap<object, WeakMap<object, boolean>>()

/** Deep equality of plain data that is never changed in place. A key set to undefined counts as absent. */
export function sameData(a: unknown, b: unknown): boolean {
  if (Object.is(a, b) || a === b) return true
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false
  // A scenario table can hold millions of numbers, and views ask on every render.
  const known = verdicts.get(a) ?? new WeakMap<object, boolean>()
  const verdict = known.get(b) ?? sameParts(a, b)
  verdicts.set(a, known.set(b, verdict))
  return verdict
}

function sameParts(a: object, b: object): boolean {
  if (a instanceof Float64Array) {
    return b instanceof Float64Array && a.length === b.length && a.every((value, index) => value === b[index])
  }
  const keys = new Set([...Object.keys(a), ...Object.keys(b)])
  return [...keys].every((key) => sameData(Reflect.get(a, key), Reflect.get(b, key)))
}
