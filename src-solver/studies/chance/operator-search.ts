import { InputError } from '../../network/problems.ts'
import { sumOf } from '../../network/quantities.ts'
import type { OperatorsBackend } from '../../runtime/operators/backend.ts'
import type { JointFlows } from '../../runtime/operators/joint-flows.ts'
import type { RequestOf } from '../../runtime/operators/operations.ts'
import type { ScenarioChoice } from '../../scenarios/choice.ts'
import { CHOOSING_ROUNDS, isLastRound, LINEAR_SCENARIOS, RATCHET_ROUND, warmBarrierOf } from './margin-search.ts'
import { BATCH, planSample, type SamplePlan } from './sample-plan.ts'
import { barUnder, MAX_PASSES } from './voltage-holding.ts'

/** Per unit and radians, at the ties. It moves a flow by less than the excess that counts as a violation. */
const SAMPLE_TOLERANCE = 1e-6
/** Per unit: an imbalance that varies by less is certain, as far as those flows can tell. */
const LEAST_DEVIATION = 1e-4
/** The price of a share is sought between these multiples of what its reserve would cost at the typical price. */
const PRICE_RANGE = [1e-6, 1e3]
const PRICE_HALVINGS = 20

const batchOf = (batch: number): ScenarioChoice => ({ count: BATCH, stream: -1 - batch })

/**
 * The coordinator's side of the margin search, in the rounds of `MarginSearch`. It has no linear responses, so a few
 * full power flows stand in for them, and a share is priced by its unit's reserve alone.
 */
export class OperatorSearch {
  readonly sampleCount: number
  /** In the last sample. */
  divergedCount = 0
  private readonly operators: OperatorsBackend
  private readonly plan: SamplePlan
  private readonly risk: number
  private flows!: JointFlows
  private range!: number
  private typicalPrice!: number
  private round = 0

  constructor(operators: OperatorsBackend, risk: number) {
    this.operators = operators
    this.risk = risk
    this.plan = planSample(risk, operators.busCount)
    this.sampleCount = this.plan.batches * BATCH
  }

  /** Revises the regions' margins after a solve of that cost. Gives the next solve's barrier, or none if they are settled. */
  async next(cost: number, onProgress: (done: number) => void): Promise<number | undefined> {
    const { operators } = this
    const round = this.round++
    await operators.describe()
    this.flows = await operators.operate({ schedule: 'last', final: false })
    if (!round) await this.begin()
    if (round < CHOOSING_ROUNDS) await this.chooseResponse()
    if (round > 0) {
      await this.sample(onProgress)
      const reviews = await operators.askAll('reviewMargins', undefined)
      const [shortCount, saving] = (['shortCount', 'saving'] as const).map((key) => sumOf(reviews.map((of) => of[key])))
      if (isLastRound(round, { shortCount, saving }, cost)) return undefined
    }
    await operators.askAll('keepMargins', { ratchet: round >= RATCHET_ROUND })
    return warmBarrierOf(round)
  }

  private async begin(): Promise<void> {
    const { operators, risk } = this
    const typicalPrice = (this.typicalPrice = await operators.typicalPrice())
    const answers = await operators.askAll('beginMargins', { risk, typicalPrice, busCount: operators.busCount })
    this.range = sumOf(answers.map(({ range }) => range))
    if (!this.range)
      throw new InputError('No region has a unit that can take up the imbalance, but for wind and solar.')
    await operators.askAll('scaleShares', 1 / this.range)
  }

  private async watch(what: RequestOf<'watch'>): Promise<void> {
    if (!(await this.flows.anchorOn(batchOf(0), true)))
      throw new InputError(
        'The power flow across the regions has no solution at the schedule, so no margin can be set.',
      )
    await this.operators.askAll('watch', what)
  }

  /** Gives the imbalances of the flows that converged. */
  private async probe(): Promise<number[]> {
    await this.watch('spreads')
    const imbalances = await this.flows.solve(batchOf(0), LINEAR_SCENARIOS, { tolerance: SAMPLE_TOLERANCE })
    if (imbalances.every(Number.isNaN))
      throw new InputError(
        'Every power flow diverges: the grid cannot carry swings of this size. Check the forecast error.',
      )
    return [...imbalances].filter(Number.isFinite)
  }

  private async chooseResponse(): Promise<void> {
    let imbalances = await this.probe()
    for (let pass = 0; pass < MAX_PASSES && (await this.releaseVoltages()); pass++) imbalances = await this.probe()
    const mean = sumOf(imbalances) / imbalances.length
    const deviation = Math.sqrt(sumOf(imbalances.map((value) => (value - mean) ** 2)) / imbalances.length)
    if (deviation > LEAST_DEVIATION) {
      await this.chooseShares(mean, deviation)
      await this.probe()
    }
    await this.operators.askAll('estimateMargins', undefined)
  }

  /** One pass, worst first. The grid's steadiest bus goes on holding. Gives the number let go. */
  private async releaseVoltages(): Promise<number> {
    const swings = await this.operators.askAll('swings', undefined)
    const least = swings.map((swing) => swing?.least ?? Infinity)
    const steadiest = least.indexOf(Math.min(...least))
    const bar = barUnder(Math.max(...swings.map((swing) => swing?.worst ?? 0)))
    return sumOf(await this.operators.askEach('releaseVoltages', (r) => ({ bar, keepsOne: r === steadiest })))
  }

  /** Finds the price at which the regions' shares add up to 1. If they never do, all are stretched alike. */
  private async chooseShares(mean: number, deviation: number): Promise<void> {
    const { operators, range } = this
    const totalAt = async (price: number): Promise<number> =>
      sumOf(await operators.askAll('shareAt', { price, mean, deviation, range }))
    let [low, high] = PRICE_RANGE.map((multiple) => multiple * this.typicalPrice * this.plan.score * deviation)
    for (let count = 0; count < PRICE_HALVINGS; count++) {
      const middle = Math.sqrt(low * high)
      if ((await totalAt(middle)) < 1) low = middle
      else high = middle
    }
    const total = await totalAt(high)
    if (!total) throw new InputError('No unit can take up the imbalance within its ramp rate.')
    await operators.askAll('scaleShares', 1 / total)
  }

  private async sample(onProgress: (done: number) => void): Promise<void> {
    await this.watch('tails')
    this.divergedCount = 0
    for (let batch = 0; batch < this.plan.batches; batch++) {
      const options = { tolerance: SAMPLE_TOLERANCE, onProgress: (done: number) => onProgress(batch * BATCH + done) }
      this.divergedCount += (await this.flows.solve(batchOf(batch), BATCH, options)).filter(Number.isNaN).length
    }
  }
}
