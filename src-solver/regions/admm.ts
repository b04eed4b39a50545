import { dot } from '../linalg/sparse.ts'
import type { Remote } from '../nlp/part-protocol.ts'
import type { Problem } from '../opf/model.ts'
import { typicalPrice } from '../opf/opf-part.ts'
import type { TieDisagreement } from '../study/solution.ts'
import { AdmmState } from './admm-state.ts'
import { Anderson } from './anderson.ts'
import type { Consensus } from './consensus.ts'
import type { RegionOperations, RoundAnswer } from './region-protocol.ts'

const E = (k: string, d: number): number => +(process.env[k] ?? d)
export const MISMATCH_TOLERANCE_MW = 0.01
export const DUAL_TOLERANCE = E('DT', 1e-3)
const PAPER_RHO = 1e6

export interface AdmmRound {
  count: number
  cost: number
  mismatchMw: number
  dualResidual: number
  rho: number
  answers: RoundAnswer[]
  /** By region, in the order of its features. */
  multipliers: Float64Array[]
}

export interface AdmmOptions {
  paper: boolean
  maxRounds: number
  onRound?(round: AdmmRound): void
}

export interface AdmmOutcome {
  status: 'optimal' | 'stalled' | 'round-limit' | 'region-failed'
  /** The index of the region whose own problem could not be solved. */
  failedRegion?: number
  rounds: number
  mismatchMw: number
  disagreements: TieDisagreement[]
}

export async function runAdmm(
  regions: Remote<RegionOperations>[],
  consensus: Consensus,
  problem: Problem[],
  options: AdmmOptions,
): Promise<AdmmOutcome> {
  await Promise.all(
    regions.map((region, r) => {
      const { quantities, features } = consensus.regions[r]
      return region.pose({ problem: problem[r], consensus: { quantities, features } })
    }),
  )
  const price = typicalPrice(await Promise.all(regions.map((region) => region.priceSample())))
  let rho = options.paper ? PAPER_RHO : E('RHO', 2) * price
  const state = new AdmmState(consensus, rho)
  const anderson = new Anderson(E('MEM', 30))
  let point = state.flatStart()
  let accepted: { image: Float64Array; size: number } | undefined
  let accelerated = false
  let best = Infinity,
    bestAt = 0
  for (let count = 1; ; count++) {
    const { targets, rhos } = state.pulls(point)
    const answers = await Promise.all(
      regions.map((region, r) =>
        region.solveRound({
          targets: state.share(targets, r),
          rhos: state.share(rhos, r),
          price,
          tolerance: E('RT', 1e-6),
        }),
      ),
    )
    const values = answers.map((answer) => answer.values)
    const update = state.update(point, values)
    const disagreements = consensus.disagreements(values)
    const mismatchMw = disagreements.reduce((most, tie) => Math.max(most, tie.mismatchMw, tie.mismatchMvar), 0)
    const cost = answers.reduce((sum, answer) => sum + answer.cost, 0)
    const dualResidual = update.dualResidual / price
    options.onRound?.({
      count,
      cost,
      mismatchMw,
      dualResidual,
      rho,
      answers,
      multipliers: regions.map((_, r) => state.share(update.multipliers, r)),
    })
    const end = (status: AdmmOutcome['status']): AdmmOutcome => ({ status, rounds: count, mismatchMw, disagreements })
    const failedRegion = answers.findIndex((answer) => answer.status !== 'optimal')
    if (failedRegion >= 0 && !accelerated) return { ...end('region-failed'), failedRegion }
    if (
      failedRegion < 0 &&
      mismatchMw < MISMATCH_TOLERANCE_MW &&
      dualResidual < DUAL_TOLERANCE &&
      Math.abs(update.hiddenCost) < 2e-5 * Math.abs(cost)
    )
      return end('optimal')
    if (count >= options.maxRounds) return end('round-limit')
    if (options.paper) {
      point = update.image
      continue
    }
    const size = Math.sqrt(dot(update.residual, update.residual))
    if (accelerated && (failedRegion >= 0 || size > E('SAFE', 2) * accepted!.size)) {
      point = accepted!.image
      accelerated = false
      anderson.forget()
      continue
    }
    accepted = { image: update.image, size }
    if (size < 0.5 * best) {
      best = size
      bestAt = count
    }
    if (count - bestAt > E('STALL', 100)) {
      rho *= 2
      point = state.rescale(
        update.image,
        state.rhos.map(() => 2),
      )
      anderson.forget()
      accelerated = false
      best = Infinity
      bestAt = count
      continue
    }
    point = anderson.next(update.image, update.residual)
    accelerated = point !== update.image
  }
}
