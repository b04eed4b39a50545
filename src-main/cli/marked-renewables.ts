import { cell, GEN, type PowerCase } from '../../src-solver/network/case.ts'
import { detectedKind } from '../../src-solver/scenarios/renewables.ts'

/** The running units that `genfuel` or `gentype` mark as wind or solar. */
export function markedRenewableCount(powerCase: PowerCase): number {
  const { gen } = powerCase
  const rows = Array.from({ length: gen.rows }, (_, row) => row)
  return rows.filter((row) => cell(gen, row, GEN.status) > 0 && detectedKind(powerCase, row + 1)).length
}
