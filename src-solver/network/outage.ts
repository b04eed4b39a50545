/** What a bus draws or gives, in MW or Mvar at 1 p.u. `current` is the constant-current part of its load. */
export type BusQuantity = 'loadMw' | 'loadMvar' | 'currentMw' | 'currentMvar' | 'shuntMw' | 'shuntMvar' | 'generationMw'

/** The quantity becomes `scale` × itself + `add`. Shunts have the signs of the bus table's GS and BS. */
export interface BusChange {
  /** A bus number. */
  bus: number
  quantity: BusQuantity
  scale: number
  add: number
  /** The bus that takes on whatever this one gives up. */
  toBus?: number
}

/** Events that happen at once. Rows are those of the user's case, counted from 1. */
export interface Outage {
  label: string
  branchRows: number[]
  generatorRows: number[]
  dcLineRows?: number[]
  /** Buses that are disconnected with all that stands on them, by number. */
  busIds?: number[]
  /** Branches that are out of service in the case, and are put in. */
  closedBranchRows?: number[]
  changes?: BusChange[]
}

/** A contingency that is not run, because some of it was not understood or does not fit the case. */
export interface SkippedOutage {
  label: string
  reason: string
}

export interface OutageList {
  outages: Outage[]
  skipped: SkippedOutage[]
}

/** The row of an outage that takes out one branch or one unit and does nothing else. */
export function soleElementOf(outage: Outage): { element: 'branch' | 'generator'; row: number } | undefined {
  const { branchRows, generatorRows, dcLineRows, busIds, closedBranchRows, changes } = outage
  const others = dcLineRows?.length || busIds?.length || closedBranchRows?.length || changes?.length
  if (others || branchRows.length + generatorRows.length !== 1) return undefined
  return branchRows.length ? { element: 'branch', row: branchRows[0] } : { element: 'generator', row: generatorRows[0] }
}
