import { BRANCH, BUS, BUS_TYPE, cell, type PowerCase } from '../../network/case.ts'
import { contract, type Graph } from './graph.ts'

/** A pair of buses is close when the admittance between them exceeds this many times the median. */
const CLOSE_RATIO = 4
/** Cutting the closest pair counts as this many ordinary ties. */
const MAX_CUT_WEIGHT = 10
const MEDIAN_SAMPLE = 1000
const LEAST_IMPEDANCE_PU = 1e-9

export function inServiceRows({ bus }: PowerCase): number[] {
  const rows: number[] = []
  for (let row = 0; row < bus.rows; row++) if (cell(bus, row, BUS.type) !== BUS_TYPE.isolated) rows.push(row)
  return rows
}

/**
 * A vertex for each of the bus `rows`, and an edge for each pair of them that a closed branch joins. An edge weighs 1,
 * or more across a very short line: there a tiny disagreement in voltage between two regions is a large one in power.
 */
export function busGraph(powerCase: PowerCase, rows: number[]): Graph {
  const graph = contract(branchGraph(powerCase, rows), { label: Int32Array.from(rows.keys()), count: rows.length })
  const { weight } = graph
  const closeAdmittance = CLOSE_RATIO * roughMedian(weight)
  for (let e = 0; e < weight.length; e++) {
    // Whole quarters, so that sums of weights are exact.
    const quarters = Math.round(4 * Math.sqrt(weight[e] / closeAdmittance))
    weight[e] = Math.min(Math.max(quarters / 4, 1), MAX_CUT_WEIGHT)
  }
  return graph
}

function roughMedian(values: Float64Array): number {
  const count = Math.min(values.length, MEDIAN_SAMPLE)
  const sample = new Float64Array(count).map((_, i) => values[Math.floor((i * values.length) / count)])
  return sample.sort()[count >> 1]
}

/** An edge for each closed branch, weighing the magnitude of its series admittance. */
function branchGraph({ bus, branch }: PowerCase, rows: number[]): Graph {
  const vertexOf = new Map<number, number>()
  for (let v = 0; v < rows.length; v++) vertexOf.set(cell(bus, rows[v], BUS.id), v)
  const ends = new Int32Array(2 * branch.rows).fill(-1)
  const start = new Int32Array(rows.length + 1)
  for (let row = 0; row < branch.rows; row++) {
    const from = vertexOf.get(cell(branch, row, BRANCH.from))
    const to = vertexOf.get(cell(branch, row, BRANCH.to))
    if (from === undefined || to === undefined || cell(branch, row, BRANCH.status) === 0) continue
    start[(ends[2 * row] = from)]++
    start[(ends[2 * row + 1] = to)]++
  }
  // Each entry marks the end of its vertex's edges, and moves back to their start as they are filled in.
  for (let v = 0; v < rows.length; v++) start[v + 1] += start[v]
  const neighbour = new Int32Array(start[rows.length])
  const weight = new Float64Array(neighbour.length)
  for (let end = 0; end < ends.length; end++) {
    if (ends[end] < 0) continue
    const r = cell(branch, end >> 1, BRANCH.r)
    const x = cell(branch, end >> 1, BRANCH.x)
    const edge = --start[ends[end]]
    neighbour[edge] = ends[end ^ 1]
    weight[edge] = 1 / (Math.sqrt(r * r + x * x) || LEAST_IMPEDANCE_PU)
  }
  return { size: new Int32Array(rows.length).fill(1), start, neighbour, weight }
}
