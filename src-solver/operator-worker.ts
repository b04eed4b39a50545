import { performOn, type Perform } from './regions/messages.ts'
import { RegionFlows, type RegionData } from './runtime/operators/region-flows.ts'
import { OperatorMarginJobs } from './studies/chance/operator-jobs.ts'

export { selectScenarios } from './scenarios/prepare.ts'

/** The work that each kind of study does in an operator's worker, which holds its own region's power flows. */
const OPERATOR_JOBS: Record<string, new (flows: RegionFlows) => object> = { margins: OperatorMarginJobs }

/** `ofRegion` goes on answering for the region's own problem. */
export function loadFlows(data: RegionData, ofRegion: Perform): Perform {
  const ofOperator = performOn(new RegionFlows(data), OPERATOR_JOBS)
  return (name, ...rest) =>
    name.includes('.') ? ofOperator(name.replace(/^flows\./, ''), ...rest) : ofRegion(name, ...rest)
}
