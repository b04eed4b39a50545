import type { Network } from '../../network/network.ts'
import type { Outage, OutageList, SkippedOutage } from '../../network/outage.ts'
import { InputError } from '../../network/problems.ts'
import type { PowerFlow } from '../../powerflow/power-flow.ts'
import { branchOutages, generatorOutages } from '../../powerflow/screen-outages.ts'
import type { OutageChoice } from './outage-choice.ts'

/** Without `splitting`, the branches are only those whose loss does not split the grid. */
export function chosenOutages(network: Network, choice: OutageChoice, options: { splitting: boolean }): OutageList {
  if (typeof choice !== 'string') return choice
  const branches = choice === 'generators' ? [] : branchOutages(network, options)
  return { outages: choice === 'branches' ? branches : [...branches, ...generatorOutages(network)], skipped: [] }
}

/** Adds an outage to `skipped` if it cannot be run in full. */
export function canRunInFull(flow: PowerFlow, outage: Outage, skipped: SkippedOutage[]): boolean {
  try {
    flow.alterationOf(outage)
    return true
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    skipped.push({ label: outage.label, reason: error.message })
    return false
  }
}

export function changesNothing(flow: PowerFlow, outage: Outage): boolean {
  return Object.values(flow.alterationOf(outage)).every((events) => !events.length)
}

/** Adds an outage to `skipped` if it cannot be run in full, or would change nothing. */
export function canRun(flow: PowerFlow, outage: Outage, skipped: SkippedOutage[]): boolean {
  if (!canRunInFull(flow, outage, skipped)) return false
  if (!changesNothing(flow, outage)) return true
  skipped.push({ label: outage.label, reason: 'It changes nothing: what it names is out of service already.' })
  return false
}
