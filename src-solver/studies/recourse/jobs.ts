import type { Schedule } from '../../network/dispatch.ts'
import type { ElementValues } from '../../opf/model.ts'
import type { Emit } from '../../regions/messages.ts'
import { throttled, type WholeNetwork } from '../../runtime/whole-network.ts'
import type { ScenarioChoice } from '../../scenarios/choice.ts'
import { keepTails, netLoadsMw } from '../../scenarios/tails.ts'
import { firstStageOf, ruleOfThumb, summariseRecourse } from './evaluate.ts'
import { restingUnits, stillResting, type PricedState } from './resting-units.ts'
import { solveSecondStages, type FirstStage, type Redispatch } from './second-stage.ts'
import type { RecourseEvaluation } from './spec.ts'

export class RecourseJobs {
  private readonly whole: WholeNetwork

  constructor(whole: WholeNetwork) {
    this.whole = whole
  }

  /** Has the run solve on scenarios that include the tails of net load. Returns the one for the light tail, if any. */
  keepTails({ risk }: { risk: number }): number | undefined {
    const { selection, settings } = this.whole
    const { all, kept } = Object.assign(selection, keepTails(selection, risk, settings.clusters))
    const netMw = netLoadsMw(kept)
    const sorted = netMw.toSorted()
    return kept !== all && sorted[0] < sorted[1] ? netMw.indexOf(sorted[0]) : undefined
  }

  restingUnits(baseline: PricedState): ElementValues {
    return restingUnits(this.whole.network, baseline, this.whole.selection.kept)
  }

  stillResting(request: Parameters<typeof stillResting>[1]): ElementValues {
    return stillResting(this.whole.network, request)
  }

  /** The rule of thumb's, then the model's. */
  firstStages({ baseline, states }: { baseline: Schedule; states: Schedule[] }): FirstStage[] {
    const { network, selection } = this.whole
    return [ruleOfThumb(network, baseline, selection.all), firstStageOf(network, states, selection.all.unitRows)]
  }

  secondStages(
    job: { stage: FirstStage; on: ScenarioChoice; first: number; end: number; penalty: number },
    emit: Emit,
  ): Promise<(Redispatch | null)[]> {
    const scenarios = this.whole.scenariosOf(job.on)
    return solveSecondStages(this.whole.network, job.stage, { ...job, scenarios, onProgress: throttled(emit) })
  }

  summarise(request: { stage: FirstStage; stages: (Redispatch | null)[]; reservePrice: number }): RecourseEvaluation {
    return summariseRecourse(this.whole.network, request.stage, request.stages, request.reservePrice)
  }
}
