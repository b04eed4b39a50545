import type { Network } from '../network/network.ts'
import { contextFor, type ModelContext } from './context.ts'
import { addDcLines } from './dc-lines.ts'
import { addGenerator } from './generators.ts'
import { stateWeightsOf, type BaseOptions, type Model, type ModelParts, type Problem } from './model.ts'
import { addNetworkState } from './network-state.ts'
import { addRecourseModel } from './recourse.ts'
import { addScheduleModel } from './schedule.ts'
import { Uncertainty } from './uncertainty.ts'

function addDeterministicModel(context: ModelContext, options: BaseOptions): ModelParts {
  const network = addNetworkState(context.builder, context.network, { ...options, name: 'forecast', weight: 1 })
  const units = context.network.generators.map((unit) =>
    addGenerator(context, network, unit, { range: unit.p, coupled: false }),
  )
  return { states: [{ network, units, dcLines: addDcLines(context, network) }] }
}

function addModel(context: ModelContext, problem: Problem, options: BaseOptions): ModelParts {
  const { formulation, scenarios } = problem
  if (formulation.kind === 'deterministic') return addDeterministicModel(context, options)
  const uncertainty = new Uncertainty(context.network, scenarios!)
  return formulation.kind === 'schedule'
    ? addScheduleModel(context, options, uncertainty, formulation.penalty)
    : addRecourseModel(context, options, uncertainty, { ...formulation, weights: stateWeightsOf(problem) })
}

/** `extend` may add to the model before it is finished. */
export function buildModel(
  network: Network,
  problem: Problem,
  options: BaseOptions,
  extend?: (context: ModelContext, parts: ModelParts) => void,
): Model {
  const context = contextFor(network, {
    states: stateWeightsOf(problem).length,
    scheduled: problem.formulation.kind === 'schedule',
  })
  const parts = addModel(context, problem, options)
  extend?.(context, parts)
  return { ...parts, ...problem.formulation, network, segments: context.segments, nlp: context.builder.finish() }
}
