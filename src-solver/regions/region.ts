import { buildNetwork } from '../network/build-network.ts'
import type { Grid } from '../network/grid.ts'
import type { Network } from '../network/network.ts'
import { TOLERANCE } from '../nlp/termination.ts'
import { buildModel } from '../opf/formulations.ts'
import type { ModelState } from '../opf/model.ts'
import { OpfPart, type OpfOperations } from '../opf/opf-part.ts'
import { OpfSolver } from '../opf/opf-solver.ts'
import { ConsensusTerm } from './consensus-term.ts'
import { DiscreetPart } from './discreet-part.ts'
import type { BoundaryQuantity, RegionOperations, RegionResult, RoundAnswer, RoundRequest } from './region-protocol.ts'
import { withTies } from './tie-shares.ts'

const TRACED_GENERATORS = 12
/**
 * A round starts from the last, at a barrier that grows with the square of how far its prices have been pushed. Rough
 * rounds come while the pushes are large and vary widely, and get the wider range. After a failed round it starts cold.
 */
const WARM_BARRIER = {
  exact: { least: 1e-9, atUnitPush: 1e-3, most: 1e-3 },
  rough: { least: 1e-9, atUnitPush: 1e-4, most: 1e-2 },
} as const

const PART_OPERATIONS = [
  'prepare',
  'begin',
  'factor',
  'forward',
  'backward',
  'trial',
  'accept',
  'aimAt',
  'priceSample',
  'curveGap',
  'refineCurves',
  'revise',
  'reprice',
  'totals',
] as const satisfies (keyof OpfPart)[]

function variableOf({ buses, dcLines }: Network, states: ModelState[], { kind, id, state }: BoundaryQuantity): number {
  if (kind === 'dc-flow') return states[state].dcLines[dcLines.findIndex((line) => line.row === id)].p
  return states[state].network[kind][buses.findIndex((bus) => bus.id === id)]
}

/** One region, as it runs in its own process. It knows its own grid and nothing else. */
export class Region implements Omit<RegionOperations, keyof OpfOperations> {
  readonly network: Network
  private part!: OpfPart
  private admm?: { solver: OpfSolver; term: ConsensusTerm; variables: number[]; solved: boolean }
  private trace!: RegionResult['trace']

  constructor(grid: Grid) {
    this.network = buildNetwork(grid)
  }

  /** Performs one of the `RegionOperations` by name. */
  perform(operation: string, request: unknown): unknown {
    if (operation === 'revise') this.trace = { ...this.trace, pMw: [], qMvar: [] }
    if (operation === 'pose' || operation === 'solveRound' || operation === 'result')
      return this[operation](request as never)
    const known = PART_OPERATIONS.find((name) => name === operation)
    if (!known) throw new Error(`A region has no operation ${operation}`)
    return this.part[known](request as never)
  }

  pose({ problem, consensus, ties, discreet }: Parameters<RegionOperations['pose']>[0]): void {
    const { network } = this
    const generatorRows = network.generators.slice(0, TRACED_GENERATORS).map(({ row }) => row)
    this.trace = { generatorRows: consensus ? generatorRows : [], pMw: [], qMvar: [] }
    this.admm = undefined
    if (!consensus) {
      const model = ties
        ? buildModel(withTies(network, ties), problem, { ties: 'shared', sharedBuses: new Set(ties.sharedBuses) })
        : buildModel(network, problem, { ties: 'shared', roughGuide: discreet })
      const earlier = this.part
      this.part = discreet ? new DiscreetPart(model) : new OpfPart(model)
      if (problem.security && earlier) this.part.inherit(earlier)
      return
    }
    let variables!: number[]
    let term!: ConsensusTerm
    const model = buildModel(network, problem, { ties: 'copied' }, ({ builder }, { states }) => {
      variables = consensus.quantities.map((quantity) => variableOf(network, states, quantity))
      term = new ConsensusTerm(builder, variables, consensus.features)
    })
    this.part = new OpfPart(model)
    this.admm = { solver: new OpfSolver([this.part]), term, variables, solved: false }
  }

  async solveRound({ targets, rhos, price, tolerance }: RoundRequest): Promise<RoundAnswer> {
    const started = performance.now()
    const { part, trace } = this
    const admm = this.admm!
    const push = admm.term.aim(part.nlp, targets, rhos) / price
    const { least, atUnitPush, most } = WARM_BARRIER[tolerance > TOLERANCE ? 'rough' : 'exact']
    const warmBarrier = Math.min(most, Math.max(least, atUnitPush * push ** 2))
    const { status, iterations } = await admm.solver.solve({
      price,
      tolerance,
      warmBarrier: admm.solved ? warmBarrier : undefined,
    })
    admm.solved = status === 'optimal'
    const traced = part.model.states[0].units.slice(0, TRACED_GENERATORS)
    trace.pMw.push(traced.map(({ p }) => part.x[p] * this.network.baseMva))
    trace.qMvar.push(traced.map(({ q }) => part.x[q] * this.network.baseMva))
    const values = Float64Array.from(admm.variables, (variable) => part.x[variable])
    return { status, iterations, cost: part.totals().totalCost, values, seconds: (performance.now() - started) / 1000 }
  }

  result(): RegionResult {
    const { buses, ownBusCount, generators, dcLines } = this.network
    return {
      ...this.part.result(),
      busIds: buses.slice(0, ownBusCount).map(({ id }) => id),
      genRows: generators.map(({ row }) => row),
      dcLineRows: dcLines.map(({ row }) => row),
      trace: this.trace,
    }
  }
}
