import type { Outage, SkippedOutage } from '../../network/outage.ts'
import { priceSampleOf, typicalPrice } from '../../opf/opf-part.ts'
import { defaultResponse, type FlowPoint, type Response } from '../../powerflow/response.ts'
import { emergencyRatings } from '../../powerflow/outage-judge.ts'
import type { WholeNetwork } from '../../runtime/whole-network.ts'
import { canRun, chosenOutages } from '../common/outage-lists.ts'
import { Lineariser, type LinearisationRequest, type LinearTerms } from './linearise.ts'
import { screen, type Criteria, type Screening } from './screen.ts'
import type { SecureSettings, Security } from './spec.ts'
import { summarise, type Summary, type SummaryRequest } from './summarise.ts'

const CLOSES_BRANCH = 'It closes a branch, which a secure schedule cannot take into account.'

export interface Survey {
  list: Pick<Security, 'outageCount' | 'splittingCount' | 'ratedCount' | 'skipped'>
  busCount: number
  baseMva: number
  /** In $/h for each per unit. */
  typicalPrice: number
  response: Response
}

export class SecureJobs {
  private readonly whole: WholeNetwork
  private readonly settings: SecureSettings
  private readonly outages: Outage[] = []
  private readonly skipped: SkippedOutage[]
  private readonly criteria: Criteria
  private lineariser?: Lineariser

  constructor(whole: WholeNetwork) {
    const { network, flow, powerCase } = whole
    const { outages: choice, emergency, outageVmin, outageVmax } = (this.settings = whole.settings as SecureSettings)
    const { outages, skipped } = chosenOutages(network, choice, { splitting: false })
    const stars = new Set(powerCase.starBuses)
    this.whole = whole
    this.skipped = [...skipped]
    for (const outage of outages) {
      if (outage.closedBranchRows?.length) this.skipped.push({ label: outage.label, reason: CLOSES_BRANCH })
      else if (canRun(flow, outage, this.skipped)) this.outages.push(outage)
    }
    this.criteria = {
      ratings: emergencyRatings(network, emergency),
      voltage: { min: outageVmin ?? -Infinity, max: outageVmax ?? Infinity },
      buses: network.buses.flatMap(({ id }, i) => (stars.has(id) ? [] : i)),
    }
  }

  survey(): Survey {
    const { network, flow } = this.whole
    const { outages, skipped, criteria } = this
    const leavesOutBridges = this.settings.outages === 'branches' || this.settings.outages === 'all'
    const splittingCount = leavesOutBridges ? network.branches.filter((_, k) => flow.circuit.busesBeyond(k)).length : 0
    return {
      list: {
        outageCount: outages.length,
        splittingCount,
        ratedCount: criteria.ratings.filter(Number.isFinite).length,
        skipped,
      },
      busCount: network.buses.length,
      baseMva: network.baseMva,
      typicalPrice: typicalPrice([priceSampleOf(network)]),
      response: defaultResponse(network),
    }
  }

  screen({ point, chosen }: { point: FlowPoint; chosen: number[] }): Screening {
    return screen(this.whole.flow, point, this.outages, chosen, this.criteria)
  }

  linearise(request: LinearisationRequest): LinearTerms {
    return (this.lineariser ??= new Lineariser(this.whole.flow, this.outages)).termsAt(request)
  }

  summarise(request: SummaryRequest): Summary {
    return summarise(this.whole.network, this.outages, this.criteria, request)
  }
}
