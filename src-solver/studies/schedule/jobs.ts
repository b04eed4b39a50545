import type { Schedule } from '../../network/dispatch.ts'
import { buildModel } from '../../opf/formulations.ts'
import { OpfPart } from '../../opf/opf-part.ts'
import { OpfSolver } from '../../opf/opf-solver.ts'
import type { Emit } from '../../regions/messages.ts'
import { throttled, type WholeNetwork } from '../../runtime/whole-network.ts'
import type { ScenarioChoice } from '../../scenarios/choice.ts'
import { evaluateSchedule } from './evaluate.ts'
import type { ScheduleEvaluation } from './spec.ts'

/** A new penalty moves many supplies to another corner of their curves, so a warm start needs room. */
const WARM_BARRIER = 1e-3

export class ScheduleJobs {
  private readonly whole: WholeNetwork
  private last?: { part: OpfPart; solver: OpfSolver }

  constructor(whole: WholeNetwork) {
    this.whole = whole
  }

  evaluate(
    request: { schedule: Schedule; penalty: number; on: ScenarioChoice; violations: boolean },
    emit: Emit,
  ): ScheduleEvaluation {
    const { whole } = this
    const judgement = { ...request, scenarios: whole.scenariosOf(request.on), onProgress: throttled(emit) }
    return evaluateSchedule(whole.network, whole.flow, request.schedule, judgement)
  }

  /** The objective on all the study's scenarios; undefined where the solve fails. */
  async unreducedCost(penalty: number): Promise<number | undefined> {
    const part = this.partFor(penalty, 'all')
    return (await new OpfSolver([part]).solve()).status === 'optimal' ? part.totals().totalCost : undefined
  }

  /** For a sweep of one penalty after another. Undefined where the solve fails. */
  async scheduleAt({ penalty, start }: { penalty: number; start: 'cold' | 'warm' }): Promise<Schedule | undefined> {
    const warm = start === 'warm' ? this.last : undefined
    const part = warm?.part ?? this.partFor(penalty, 'kept')
    const solver = warm?.solver ?? new OpfSolver([part])
    part.reprice(penalty)
    const { status } = await solver.solve(warm && { warmBarrier: WARM_BARRIER })
    this.last = status === 'optimal' ? { part, solver } : undefined
    return this.last?.part.result().states[0]
  }

  private partFor(penalty: number, set: 'all' | 'kept'): OpfPart {
    const { network, selection } = this.whole
    const problem = { formulation: { kind: 'schedule', penalty } as const, scenarios: selection[set] }
    return new OpfPart(buildModel(network, problem, { ties: 'shared' }))
  }
}
