import { graphOf, type Graph } from '../linalg/graph.ts'
import type { Network } from '../network/network.ts'

/** The bus admittance matrix g + jb: its diagonal, and one entry for each neighbour in the graph. */
export interface Admittance extends Graph {
  selfG: Float64Array
  selfB: Float64Array
  g: Float64Array
  b: Float64Array
}

export function admittanceOf({ buses, branches }: Network): Admittance {
  const ends = new Int32Array(2 * branches.length).map((_, k) => (k & 1 ? branches[k >> 1].to : branches[k >> 1].from))
  const graph = graphOf(buses.length, ends)
  const matrix: Admittance = {
    ...graph,
    selfG: Float64Array.from(buses, (bus) => bus.shuntG),
    selfB: Float64Array.from(buses, (bus) => bus.shuntB),
    g: new Float64Array(graph.neighbours.length),
    b: new Float64Array(graph.neighbours.length),
  }
  const add = (row: number, column: number, g: number, b: number): void => {
    const at = row === column ? row : graph.neighbours.indexOf(column, graph.start[row])
    ;(row === column ? matrix.selfG : matrix.g)[at] += g
    ;(row === column ? matrix.selfB : matrix.b)[at] += b
  }
  for (const branch of branches) {
    add(branch.from, branch.from, branch.gff, branch.bff)
    add(branch.from, branch.to, branch.gft, branch.bft)
    add(branch.to, branch.from, branch.gtf, branch.btf)
    add(branch.to, branch.to, branch.gtt, branch.btt)
  }
  return matrix
}
