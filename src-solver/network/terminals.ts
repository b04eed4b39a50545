import { BRANCH, BUS, DCLINE, GEN, GEN_DETAIL, type PowerCase, type Table } from './case.ts'

/** The rows of the buses at which a case's equipment stands; −1 for a number that the case lacks. */
export interface Terminals {
  gen: Int32Array
  /** The bus that each unit regulates. Empty where the case has no such column. */
  regulated: Int32Array
  /** Two for each line, the from end first. */
  branch: Int32Array
  dcline: Int32Array
}

/**
 * Bus rows by the remainder of their numbers: the first with each remainder, and after each row the next. Unlike a `Map`,
 * this keeps close numbers close in memory, and a large grid's lookups in the cache.
 */
interface Chains {
  ids: Int32Array
  first: Int32Array
  next: Int32Array
}

function chainsOf({ data, columns, rows }: Table): Chains {
  const ids = new Int32Array(rows)
  const first = new Int32Array(2 * rows + 1).fill(-1)
  const next = new Int32Array(rows)
  for (let row = rows - 1; row >= 0; row--) {
    ids[row] = data[row * columns + BUS.id]
    const remainder = (ids[row] >>> 0) % first.length
    next[row] = first[remainder]
    first[remainder] = row
  }
  return { ids, first, next }
}

function busRowsIn({ ids, first, next }: Chains, table: Table | undefined, wanted: number[]): Int32Array {
  if (!table) return new Int32Array(0)
  const { data, columns, rows } = table
  const found = new Int32Array(rows * wanted.length)
  for (let at = 0, k = 0; k < found.length; at += columns) {
    for (let c = 0; c < wanted.length; c++) {
      const id = data[at + wanted[c]] | 0
      let row = first[(id >>> 0) % first.length]
      while (row >= 0 && ids[row] !== id) row = next[row]
      found[k++] = row
    }
  }
  return found
}

/** Bus numbers are taken as whole, and under 2³¹, as they are in a valid case. */
export function terminalsOf({ bus, gen, genDetail, branch, dcline }: PowerCase): Terminals {
  const chains = chainsOf(bus)
  return {
    gen: busRowsIn(chains, gen, [GEN.bus]),
    regulated: busRowsIn(chains, genDetail, [GEN_DETAIL.regulatedBus]),
    branch: busRowsIn(chains, branch, [BRANCH.from, BRANCH.to]),
    dcline: busRowsIn(chains, dcline, [DCLINE.from, DCLINE.to]),
  }
}
