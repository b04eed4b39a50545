import type { SkippedOutage } from '../../network/outage.ts'
import { counted } from '../../network/quantities.ts'
import { solveCase } from '../../powerflow/case-flow.ts'
import type { WorstLoadings } from '../../powerflow/outage-judge.ts'
import type { ListedSchedule } from '../../powerflow/points.ts'
import type { PowerFlow } from '../../powerflow/power-flow.ts'
import { stuckRegulators } from '../../powerflow/q-limits.ts'
import { OutageScreen } from '../../powerflow/screen-outages.ts'
import { LimitSet } from '../../powerflow/violations.ts'
import type { WholeNetwork } from '../../runtime/whole-network.ts'
import { applyForecasts } from '../../scenarios/prepare.ts'
import { canRunInFull, changesNothing, chosenOutages } from '../common/outage-lists.ts'
import type { Screening, ScreeningSettings } from '../common/screening.ts'
import { Packer, type PackedResults } from './packing.ts'

export interface ScreeningRequest {
  settings: ScreeningSettings
  schedule?: ListedSchedule
}

export type Prepared = { iterations: number; warnings: string[] } & (
  | { failure: string }
  | ({ outageCount: number; busCount: number; branchRows: number[] } & Pick<Screening, 'base' | 'skipped'>)
)

function describeIntact({ circuit: { network }, state }: PowerFlow, starBuses?: number[]): Screening['base'] {
  return {
    lossesMw: state.lossesPu * network.baseMva,
    lowestVm: state.voltagePu.reduce((lowest, voltage) => Math.min(lowest, voltage)),
    worstLoading: network.branches.reduce(
      (worst, { rating }, k) => Math.max(worst, state.apparent[k] / rating || 0),
      0,
    ),
    violations: new LimitSet(network, { reactive: 'bus', starBuses }).violationsOf(state),
  }
}

/** Each worker solves the intact grid once, and then screens the parts of the list that it is given. */
export class OutageJobs {
  private readonly whole: WholeNetwork
  private readonly packer = new Packer()
  private ready!: OutageScreen

  constructor(whole: WholeNetwork) {
    this.whole = whole
  }

  prepare({ settings, schedule }: ScreeningRequest): Prepared {
    const powerCase = schedule ? applyForecasts(this.whole.powerCase, this.whole.settings) : this.whole.powerCase
    const { starBuses } = powerCase
    const listed = typeof settings.outages === 'string' ? [] : settings.outages.outages
    const request = { ...settings, dcLines: this.whole.settings.dcLines, schedule, checked: true }
    const { flow, converged, iterations, message, warnings } = solveCase(powerCase, request, listed)
    if (!converged) return { failure: message!, iterations, warnings }

    const { network } = flow.circuit
    const list = chosenOutages(network, settings.outages, { splitting: true })
    const skipped: SkippedOutage[] = [...list.skipped]
    const outages = listed.length ? listed.filter((outage) => canRunInFull(flow, outage, skipped)) : list.outages
    const idle = listed.length ? outages.filter((outage) => changesNothing(flow, outage)) : []
    if (idle.length) {
      const count = counted(idle.length, 'outage changes', 'outages change')
      warnings.push(`${count} nothing, as the equipment is out of service already. The first is ${idle[0].label}.`)
    }
    this.ready = new OutageScreen(flow, outages, { emergency: settings.emergency, starBuses })
    return {
      iterations,
      warnings,
      outageCount: outages.length,
      busCount: network.buses.length,
      branchRows: network.branches.map(({ row }) => row),
      base: describeIntact(flow, starBuses),
      skipped,
    }
  }

  /**
   * `worst` is over all the parts that this worker has screened. `stuckCount`: the outages of this part that leave a unit on
   * the wrong side of a Q limit.
   */
  screen({ first, end }: { first: number; end: number }): {
    packed: PackedResults
    worst: WorstLoadings
    stuckCount: number
  } {
    const { ready, packer } = this
    let stuckCount = 0
    ready.run({ first, end, withoutUnits: true }, packer.record, (index, result, state) => {
      packer.add(index - first, result)
      if (state && stuckRegulators(state).length) stuckCount++
    })
    const { loading, outage } = ready.judge.worst
    return { packed: packer.take(), worst: { loading: loading.slice(), outage: outage.slice() }, stuckCount }
  }
}
