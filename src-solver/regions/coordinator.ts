import { BUS, cell } from '../network/case.ts'
import { RADIANS_PER_DEGREE } from '../network/network.ts'
import type { Remote } from '../nlp/part-protocol.ts'
import { statesOf, type Problem } from '../opf/formulations.ts'
import { OpfSolver } from '../opf/opf-solver.ts'
import type { Totals } from '../opf/read-result.ts'
import { runInteriorPoint, type Attempt, type SolveWatcher } from './attempt.ts'
import type { Convergence, RegionLayout, RegionRound, Round, TieDisagreement } from './convergence.ts'
import { DUAL_TOLERANCE, MISMATCH_TOLERANCE_MW, runAdmm, type AdmmOutcome, type AdmmRound } from './admm.ts'
import { Consensus, type RegionTerms } from './consensus.ts'
import type { RegionOperations } from './region-protocol.ts'
import type { TieGrid } from './split-grid.ts'
import type { TieShare } from './tie-shares.ts'

const CHARTED_BUSES = 8
const CHARTED_MULTIPLIERS = 12
const NAMED_TIES = 3
const LISTED_TIES = 20
const TRY_NEWTON =
  'The distributed interior point method (newton) does not depend on regions coming to agree: try that.'

/** A region as the coordinator knows it. */
export interface Member {
  region: number
  busCount: number
  calls: Remote<RegionOperations>
  problem: Problem
  /** For newton: its share of the ties, and whether it has been posed its problem already. */
  ties?: TieShare
  isPosed?: boolean
}

export interface DistributedOptions {
  method: 'admm' | 'newton'
  paper: boolean
  maxRounds: number
  /** For newton. See `JoinOptions`. */
  sendsAhead?: boolean
  /**
   * Given, a problem that ADMM cannot finish goes on by newton, as does every later solve of it. This is called once
   * the regions are posed anew, which undoes their revisions, and before they solve. `warning` is for the planner.
   */
  onNewton?(warning: string): void | Promise<void>
}

function layoutOf(member: Member, terms: RegionTerms, consensus: Consensus): RegionLayout {
  const buses = terms.quantities.filter(({ kind, state }) => kind === 'voltage' && state === 0)
  return {
    region: member.region,
    busCount: member.busCount,
    boundaryBuses: buses.map(({ id }) => id),
    multiplierLabels: terms.agreements.slice(0, CHARTED_MULTIPLIERS).map((k) => consensus.agreements[k].label),
    generatorRows: [],
  }
}

function regionRound(round: AdmmRound, r: number, layout: RegionLayout, terms: RegionTerms): RegionRound {
  const { seconds, iterations, values } = round.answers[r]
  const charted = (kind: 'voltage' | 'angle'): number[] =>
    layout.boundaryBuses.slice(0, CHARTED_BUSES).map((id) => values[terms.indexOf({ kind, id, state: 0 })])
  return {
    region: layout.region,
    seconds,
    iterations,
    vm: charted('voltage'),
    vaDeg: charted('angle').map((angle) => angle / RADIANS_PER_DEGREE),
    multipliers: [...round.multipliers[r].subarray(0, CHARTED_MULTIPLIERS)],
  }
}

function admmFailure({ status, last }: AdmmOutcome, disagreements: TieDisagreement[], members: Member[]): string {
  const rounds = last.count
  if (status === 'region-failed') {
    const { region } = members[last.answers.findIndex((answer) => answer.status !== 'optimal')]
    return `Region ${region} could not solve its own problem in round ${rounds}, even from a cold start.`
  }
  const ties = disagreements
    .slice(0, NAMED_TIES)
    .map(
      ({ from, to, mismatchMw, mismatchMvar }) =>
        `${from}–${to} (${mismatchMw.toPrecision(2)} MW, ${mismatchMvar.toPrecision(2)} Mvar)`,
    )
  const ending =
    status === 'stalled' ? `ADMM stalled after ${rounds} rounds` : `ADMM did not converge in ${rounds} rounds`
  if (last.mismatchMw < MISMATCH_TOLERANCE_MW) {
    const residual = `the dual residual is ${last.dualResidual.toPrecision(2)}, and must fall under ${DUAL_TOLERANCE}`
    return `${ending}. The ties agree, but the schedule is still drifting towards a lower cost: ${residual}.`
  }
  return `${ending}. The ties furthest from agreement: ${ties.join(', ')}.`
}

/** Solves the problem that the regions were posed; again, after they are revised, if given a barrier. */
type Solver = (watcher: SolveWatcher, warmBarrier?: number) => Promise<Attempt>

async function poseForAdmm(members: Member[], ties: TieGrid, options: DistributedOptions): Promise<Solver> {
  const regions = members.map(({ region }) => region)
  const consensus = new Consensus(ties, regions, {
    stateWeights: statesOf(members[0].problem).map(({ weight }) => weight),
    paper: options.paper,
  })
  await Promise.all(
    members.map(({ calls, problem }, r) => {
      const { quantities, features } = consensus.regions[r]
      return calls.pose({ problem, consensus: { quantities, features } })
    }),
  )
  return (watcher) => solveByAdmm(members, consensus, { ...options, ...watcher })
}

async function solveByAdmm(
  members: Member[],
  consensus: Consensus,
  options: DistributedOptions & SolveWatcher,
): Promise<Attempt> {
  const started = performance.now()
  const layouts = members.map((member, r) => layoutOf(member, consensus.regions[r], consensus))
  const convergence: Convergence = {
    primalTolerance: MISMATCH_TOLERANCE_MW,
    dualTolerance: DUAL_TOLERANCE,
    regions: layouts,
    rounds: [],
  }
  options.onStart(convergence)
  const onRound = (round: AdmmRound): void => {
    convergence.rounds.push({
      round: round.count,
      seconds: (performance.now() - started) / 1000,
      cost: round.cost,
      primalResidual: round.mismatchMw,
      dualResidual: round.dualResidual,
      rho: round.rho,
      regions: layouts.map((layout, r) => regionRound(round, r, layout, consensus.regions[r])),
    })
    options.onRound(convergence.rounds.at(-1)!)
  }
  const outcome = await runAdmm(
    members.map(({ calls }) => calls),
    consensus,
    { ...options, onRound },
  )
  const attempt = { iterations: outcome.last.count, tieMismatchMw: outcome.last.mismatchMw, convergence }
  if (outcome.status === 'optimal') return { ...attempt, disagreements: [] }
  const size = (tie: TieDisagreement): number => Math.max(tie.mismatchMw, tie.mismatchMvar)
  const disagreements = outcome.last.disagreements.toSorted((a, b) => size(b) - size(a)).slice(0, LISTED_TIES)
  return { ...attempt, disagreements, failure: admmFailure(outcome, disagreements, members) }
}

async function poseForNewton(members: Member[], ties: TieGrid, { sendsAhead }: DistributedOptions): Promise<Solver> {
  const { bus, baseMva } = ties.grid.powerCase
  const regions = members.map(({ region, busCount }) => ({
    region,
    busCount,
    boundaryBuses: [...ties.regionOfBus.keys()]
      .filter((i) => ties.regionOfBus[i] === region)
      .map((i) => cell(bus, i, BUS.id)),
    multiplierLabels: [],
    generatorRows: [],
  }))
  await Promise.all(
    members.map(({ calls, problem, ties: share, isPosed }) => isPosed || calls.pose({ problem, ties: share })),
  )
  const seconds = members.map(() => 0)
  const solver = new OpfSolver(
    members.map(({ calls }, r) => timed(calls, (spent) => (seconds[r] += spent))),
    { sendsAhead },
  )
  return (watcher, warmBarrier) => {
    const onRound = (round: Round): void => {
      const empty = { iterations: Math.min(1, round.round), vm: [], vaDeg: [], multipliers: [] }
      round.regions = members.map(({ region }, r) => ({ ...empty, region, seconds: seconds[r] }))
      seconds.fill(0)
      watcher.onRound(round)
    }
    return runInteriorPoint(solver, { ...watcher, onRound, baseMva, regions, warmBarrier })
  }
}

/** The same calls, which report how long each answer took once the one before had come. */
function timed(calls: Member['calls'], report: (seconds: number) => void): Member['calls'] {
  let lastAnswered = 0
  return new Proxy(calls, {
    get: (_, operation: keyof RegionOperations) => async (request: never) => {
      const started = performance.now()
      const answer = await calls[operation](request)
      const since = Math.max(started, lastAnswered)
      lastAnswered = performance.now()
      report((lastAnswered - since) / 1000)
      return answer
    },
  })
}

/** Solves one problem across regions, knowing only the ties. */
export class Coordinator {
  /** Of the last solve. */
  convergence!: Convergence
  private readonly members: Member[]
  private readonly ties: TieGrid
  private readonly options: DistributedOptions
  private method: DistributedOptions['method']
  private solver: Promise<Solver>

  constructor(members: Member[], ties: TieGrid, options: DistributedOptions) {
    this.members = members
    this.ties = ties
    this.options = options
    this.method = options.method
    this.solver = (options.method === 'admm' ? poseForAdmm : poseForNewton)(members, ties, options)
  }

  /** An attempt that succeeds comes with the regions' summed costs. */
  async solve(watcher: SolveWatcher, warmBarrier?: number): Promise<Attempt> {
    let attempt = await (await this.solver)(watcher, warmBarrier)
    if (attempt.failure && this.method === 'admm') attempt = await this.afterAdmm(attempt, watcher)
    this.convergence = attempt.convergence
    if (attempt.failure) return attempt
    const [totals, ...others] = await Promise.all(this.members.map(({ calls }) => calls.totals()))
    for (const other of others) for (const key of Object.keys(totals) as (keyof Totals)[]) totals[key] += other[key]
    return { ...attempt, totals }
  }

  /** Goes on by newton where that is allowed, and else offers it. */
  private async afterAdmm(failed: Attempt, watcher: SolveWatcher): Promise<Attempt> {
    const { onNewton } = this.options
    if (!onNewton) return { ...failed, failure: `${failed.failure} ${TRY_NEWTON}` }
    this.method = 'newton'
    const solver = await (this.solver = poseForNewton(this.members, this.ties, this.options))
    await onNewton(
      `ADMM could not finish, so the run went on by the distributed interior point method (newton). ${failed.failure}`,
    )
    return solver(watcher)
  }
}
