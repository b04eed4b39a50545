import { componentsOf } from '../../linalg/graph.ts'
import { branchFlow } from '../../network/branch-flow.ts'
import { buildNetwork } from '../../network/build-network.ts'
import { wholeGrid } from '../../network/grid.ts'
import { isInService, isTie } from './branches.ts'
import { isLive, LEAST_REACTANCE, type Draft, type DraftBranch, type DraftBus } from './draft.ts'

/** Buses that PSS/E solves as one, and the power that is left over there at the stored voltages. */
export interface Node {
  buses: DraftBus[]
  surplusMw: number
  surplusMvar: number
  /** What the rounding of stored voltages can explain. */
  allowanceMva: number
}

/** The draft's network at the voltages and outputs that the file stores. */
export interface StoredState {
  nodes: Node[]
  nodeOf: Map<DraftBus, Node>
  flowMw: Map<DraftBranch, number>
}

/** PSS/E's own tolerance. */
const TOLERANCE_MVA = 0.1
/** Files keep five decimals of a voltage. */
const VOLTAGE_ROUNDING = 1.5e-5

export const mismatchOf = (node: Node): number => Math.hypot(node.surplusMw, node.surplusMvar)

export function storedStateOf(draft: Draft): StoredState {
  const { baseMva, buses, branches, generators } = buildNetwork(wholeGrid(draft.toCase('')))
  const voltages = { voltagePu: buses.map((bus) => bus.voltagePu), angleRad: buses.map((bus) => bus.angleRad) }
  const live = branches.filter((_, k) => isInService(draft, draft.branches[k]))
  const ties = new Set(
    live.filter(({ row, from, to }) => {
      const isLevel = buses[from].voltagePu === buses[to].voltagePu && buses[from].angleRad === buses[to].angleRad
      return isTie(draft, draft.branches[row - 1]) && (isLevel || draft.branches[row - 1].x === LEAST_REACTANCE)
    }),
  )
  const rootOf = componentsOf(
    buses.length,
    [...ties].flatMap(({ from, to }) => [from, to]),
  )
  const byRoot = buses.map((): Node => ({ buses: [], surplusMw: 0, surplusMvar: 0, allowanceMva: TOLERANCE_MVA }))
  const draw = (i: number, p: number, q: number, admittance = 0): void => {
    const node = byRoot[rootOf[i]]
    node.surplusMw -= p * baseMva
    node.surplusMvar -= q * baseMva
    node.allowanceMva += VOLTAGE_ROUNDING * admittance * baseMva
  }
  buses.forEach(({ loadP, loadQ, fixedP, fixedQ, currentP, currentQ, shuntG, shuntB, voltagePu: v }, i) => {
    if (isLive(draft.buses[i])) byRoot[rootOf[i]].buses.push(draft.buses[i])
    draw(i, loadP + fixedP + currentP * v + shuntG * v * v, loadQ + fixedQ + currentQ * v - shuntB * v * v)
  })
  generators.forEach(({ bus, setP, setQ }, g) => draft.units[g].status && draw(bus, -setP, -setQ))
  const flowMw = new Map<DraftBranch, number>()
  for (const branch of live) {
    const { pFrom, qFrom, pTo, qTo } = branchFlow(branch, voltages)
    const isMerged = ties.has(branch)
    // Within one node the two ends cancel, but for the tie's shunts and for what rounding drives through it.
    draw(branch.from, pFrom, qFrom, isMerged ? 0 : branch.admittance)
    draw(branch.to, pTo, qTo, isMerged ? 0 : branch.admittance)
    flowMw.set(draft.branches[branch.row - 1], pFrom * baseMva)
  }
  const nodes = byRoot.filter((node) => node.buses.length > 0)
  return { nodes, nodeOf: new Map(nodes.flatMap((node) => node.buses.map((bus) => [bus, node]))), flowMw }
}
