/** A what-if change, applied in order over the imported case. Rows count from 1. */
export type CaseEdit =
  | { kind: 'load'; bus: number; loadMw: number; loadMvar: number }
  | { kind: 'scale-load'; factor: number }
  | { kind: 'rating'; row: number; ratingMva: number }
  | { kind: 'branch-status'; row: number; inService: boolean }
  | { kind: 'generator-status'; row: number; inService: boolean }
  /** `parameters` as in a gencost row: coefficients, highest power first, or MW and $/h pairs. */
  | { kind: 'cost'; row: number; model: 'polynomial' | 'piecewise'; parameters: number[] }
