// See linalg/graph.ts.
import { Integers } from './arrays'

/** `ends` holds two nodes an edge. `scratch` has two zeros for each node, and one more. */
export function listNeighbours(
  size: i32,
  endCount: i32,
  ends: Integers,
  start: Integers,
  neighbours: Integers,
  scratch: Integers,
): void {
  const next = scratch
  for (let e = 0; e < endCount; e++) next[ends[e] + 1] += 1
  for (let i = 0; i < size; i++) next[i + 1] += next[i]
  for (let e = 0; e < endCount; e++) {
    neighbours[next[ends[e]]] = ends[e ^ 1]
    next[ends[e]] += 1
  }
  // Counted from 1.
  const seenFrom = scratch.from(size + 1)
  for (let i = 0, read = 0, write = 0; i < size; i++) {
    for (seenFrom[i] = i + 1; read < next[i]; read++) {
      const other = neighbours[read]
      if (seenFrom[other] === i + 1) continue
      seenFrom[other] = i + 1
      neighbours[write++] = other
    }
    start[i + 1] = write
  }
}
