import { Arena } from '../../kernel/arena.ts'
import { BRANCH, type PowerCase } from '../../network/case.ts'
import { terminalsOf } from '../../network/terminals.ts'
import { contract, edgeCountOf, emptyGraph, unlabelled, type Graph } from './graph.ts'

/** A pair of buses is close when the admittance between them exceeds this many times the median. */
const CLOSE_RATIO = 4
/** Cutting the closest pair counts as this many ordinary ties. */
const MAX_CUT_WEIGHT = 10
const MEDIAN_SAMPLE = 1000
const LEAST_IMPEDANCE_PU = 1e-9

/**
 * A vertex for each of the bus `rows`, and an edge for each pair of them that a closed branch joins. An edge weighs 1,
 * or more across a very short line: there a tiny disagreement in voltage between two regions is a large one in power.
 */
export function busGraph(powerCase: PowerCase, rows: number[]): Graph {
  const lines = branchGraph(powerCase)
  const label = unlabelled(lines)
  for (let v = 0; v < rows.length; v++) label[rows[v]] = v
  const graph = contract(lines, { label, count: rows.length })
  const weight = graph.weight.subarray(0, edgeCountOf(graph))
  graph.arena.kernel.weighEdges(weight.length, weight, CLOSE_RATIO * roughMedian(weight), MAX_CUT_WEIGHT)
  return graph
}

function roughMedian(values: Float64Array): number {
  const count = Math.min(values.length, MEDIAN_SAMPLE)
  const sample = new Float64Array(count).map((_, i) => values[Math.floor((i * values.length) / count)])
  return sample.sort()[count >> 1]
}

/** A vertex for each bus, and an edge for each closed branch, weighing the magnitude of its series admittance. */
function branchGraph(powerCase: PowerCase): Graph {
  const { data, columns, rows } = powerCase.branch
  const arena = new Arena()
  const ends = arena.copyIntegers(terminalsOf(powerCase).branch)
  const admittance = arena.reals(rows)
  for (let row = 0, at = 0; row < rows; row++, at += columns) {
    const r = data[at + BRANCH.r]
    const x = data[at + BRANCH.x]
    admittance[row] = 1 / (Math.sqrt(r * r + x * x) || LEAST_IMPEDANCE_PU)
    if (data[at + BRANCH.status] === 0 || ends[2 * row] < 0 || ends[2 * row + 1] < 0)
      ends[2 * row] = ends[2 * row + 1] = -1
  }
  const graph = emptyGraph(arena, powerCase.bus.rows, ends.length)
  arena.kernel.listLines(graph.record, ends.length, ends, admittance)
  return graph
}
