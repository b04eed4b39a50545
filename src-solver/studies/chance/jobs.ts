import type { Schedule } from '../../network/dispatch.ts'
import type { ScenarioSet } from '../../network/scenario-set.ts'
import { buildModel } from '../../opf/formulations.ts'
import { WITH_MARGINS } from '../../opf/margins.ts'
import { OpfPart } from '../../opf/opf-part.ts'
import { OpfSolver } from '../../opf/opf-solver.ts'
import { deviationOf } from '../../opf/uncertainty.ts'
import type { Response } from '../../powerflow/response.ts'
import { ViolationCount } from '../../powerflow/violations.ts'
import type { Emit } from '../../regions/messages.ts'
import { throttled, type WholeNetwork } from '../../runtime/whole-network.ts'
import { outOfSample } from '../../scenarios/choice.ts'
import { freshScenarios, studyScenarios } from '../../scenarios/prepare.ts'
import { unreduced, type StudyScenarios } from '../../scenarios/reduction.ts'
import { shareInterval } from '../common/verdict.ts'
import { MarginLimits } from './margin-limits.ts'
import { MarginSearch, type MarginStep, type Settled, type SolvedPoint } from './margin-search.ts'
import { BATCH, planSample, type SamplePlan } from './sample-plan.ts'
import type { ChanceEvaluation, RiskPoint } from './spec.ts'
import { unheldLimits } from './unheld.ts'

/** So many values of the sample are kept between rounds, 64 MB. Batches beyond them are drawn again. */
const KEPT_VALUES = 8_000_000
/** A tenth of the excess that counts as a violation. */
const JUDGING_TOLERANCE_PU = 1e-5

export class ChanceJobs {
  private readonly whole: WholeNetwork
  private readonly batches: ScenarioSet[] = []
  private readonly limits: MarginLimits
  private search!: MarginSearch

  constructor(whole: WholeNetwork) {
    this.whole = whole
    this.limits = new MarginLimits(whole.network, this.draw(0).unitRows, whole.powerCase.starBuses)
  }

  begin(risk: number): { sampleCount: number; baseMva: number; warnings: string[] } {
    const { powerCase, settings, flow } = this.whole
    const plan = this.planFor(risk)
    this.search = new MarginSearch(flow, this.limits, plan, this.draw)
    return {
      sampleCount: plan.batches * BATCH,
      baseMva: powerCase.baseMva,
      warnings: studyScenarios(powerCase, { ...settings, scenarios: 1 }).warnings,
    }
  }

  next(solved: SolvedPoint, emit: Emit): MarginStep | Settled {
    return this.search.next(solved, throttled(emit))
  }

  /** The study's own scenarios, for the planner to look at. */
  ownScenarios(): StudyScenarios {
    const { powerCase, settings } = this.whole
    return unreduced(studyScenarios(powerCase, settings).all)
  }

  /** On `count` fresh scenarios, which no search uses. */
  evaluate(
    { schedule, response, count }: { schedule: Schedule; response: Response; count: number },
    emit?: Emit,
  ): ChanceEvaluation {
    const { whole } = this
    const violations = new ViolationCount(this.limits)
    const onProgress = emit && throttled(emit)
    let [done, divergedCount] = [0, 0]
    whole.flow.solve({ ...schedule, response })
    whole.flow.solveEach(
      count,
      deviationOf(whole.network, whole.scenariosOf(outOfSample(count)), schedule),
      (_, state) => {
        onProgress?.(++done)
        if (state) violations.record(state, 1 / count)
        else divergedCount++
      },
      { tolerancePu: JUDGING_TOLERANCE_PU },
    )
    const withinAllLimits = Math.round(violations.withinAll * count) / count
    const withinAllInterval = shareInterval(withinAllLimits, count)
    return { scenarioCount: count, divergedCount, withinAllLimits, withinAllInterval, violations: violations.list() }
  }

  /** The whole search for one risk, solved centrally. Undefined where a solve fails. */
  async pointAt({ risk, count }: { risk: number; count: number }): Promise<RiskPoint | undefined> {
    const { network, flow } = this.whole
    const search = new MarginSearch(flow, this.limits, this.planFor(risk), this.draw)
    const part = new OpfPart(buildModel(network, { formulation: WITH_MARGINS }, { ties: 'shared' }))
    const solver = new OpfSolver([part])
    for (let warmBarrier; (await solver.solve({ warmBarrier })).status === 'optimal';) {
      const { states, bindingLimits } = part.result()
      const [schedule] = states
      const step = search.next({ schedule, bindingLimits })
      if ('tables' in step) {
        part.revise(step.tables)
        warmBarrier = step.warmBarrier
        continue
      }
      const judged = this.evaluate({ schedule, response: step.response, count })
      const unheld = unheldLimits(step, risk, judged)
      return {
        risk,
        generationCost: part.totals().generationCost,
        reserveUpMw: network.baseMva * step.reserves.max.reduce((sum, reserve) => sum + reserve),
        unheldCount: unheld.length,
        worstUnheld: unheld[0]?.probability ?? null,
        withinAllLimits: judged.withinAllLimits,
      }
    }
    return undefined
  }

  private planFor(risk: number): SamplePlan {
    const { network, settings } = this.whole
    return planSample(risk, network.buses.length, settings.scenarioTable ? 0 : settings.scenarios)
  }

  /** The streams below zero are the margins' own. */
  private readonly draw = (batch: number): ScenarioSet => {
    const { powerCase, settings } = this.whole
    const scenarios = this.batches[batch] ?? freshScenarios(powerCase, settings, BATCH, -1 - batch)
    if (batch * scenarios.valuesMw.length < KEPT_VALUES) this.batches[batch] = scenarios
    return scenarios
  }
}
