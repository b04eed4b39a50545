import type { OperatingPoint } from '../../network/operating-point.ts'
import type { Solution } from '../../runtime/solution.ts'

/** The net flow over all ties and DC lines between two regions. `fromRegion` is the one that exports. */
export interface Exchange {
  fromRegion: number
  toRegion: number
  lineCount: number
  /** At the exporter's end; `receivedMw` is less by the lines' losses. */
  sentMw: number
  receivedMw: number
  sentMvar: number
  receivedMvar: number
}

export interface RegionTotals {
  region: number
  busCount: number
  loadMw: number
  supplyMw: number
  generationMw: number
  costPerHour: number
  /** Into its ties, at its own ends. */
  netExportMw: number
  /** Null where the model holds no reserve. */
  reserveUpMw: number | null
  reserveDownMw: number | null
}

/** Power into the lines at one region's ends. */
interface Side {
  region: number
  pMw: number
  qMvar: number
}

/** Null for a run that was cut short: its zero would read as regions in perfect agreement. */
export function measuredTieMismatchMw({ status, tieMismatchMw }: Solution): number | null {
  return status === 'optimal' || tieMismatchMw > 0 ? tieMismatchMw : null
}

export function regionExchanges(point: OperatingPoint): Exchange[] {
  const borders = new Map<string, { sides: Side[]; lineCount: number }>()
  for (const ends of crossingLines(point)) {
    const key = `${ends[0].region} ${ends[1].region}`
    const border = borders.get(key) ?? { sides: ends.map(({ region }) => ({ region, pMw: 0, qMvar: 0 })), lineCount: 0 }
    borders.set(key, border)
    border.lineCount++
    ends.forEach(({ pMw, qMvar }, side) => {
      border.sides[side].pMw += pMw
      border.sides[side].qMvar += qMvar
    })
  }
  return [...borders.values()]
    .map(({ sides, lineCount }) => {
      const [sender, receiver] = sides.toSorted((a, b) => b.pMw - a.pMw)
      return {
        fromRegion: sender.region,
        toRegion: receiver.region,
        lineCount,
        sentMw: sender.pMw,
        receivedMw: -receiver.pMw,
        sentMvar: sender.qMvar,
        receivedMvar: -receiver.qMvar,
      }
    })
    .sort((a, b) => a.fromRegion - b.fromRegion || a.toRegion - b.toRegion)
}

/** A result lists the star points of three-winding transformers among its buses. Only the case tells them apart. */
export function regionTotals(point: OperatingPoint, starBuses?: number[]): RegionTotals[] {
  const stars = new Set(starBuses)
  const totals = new Map<number, RegionTotals>()
  const of = (region: number): RegionTotals => totals.get(region) ?? totals.set(region, noTotals(region)).get(region)!
  for (const bus of point.buses) {
    const total = of(bus.region)
    if (!stars.has(bus.id)) total.busCount++
    total.loadMw += bus.loadMw
    total.supplyMw += bus.supplyMw
  }
  for (const unit of point.generators) {
    const total = of(unit.region)
    total.generationMw += unit.pMw
    total.costPerHour += unit.costPerHour
    if (unit.reserveUpMw !== undefined) total.reserveUpMw = (total.reserveUpMw ?? 0) + unit.reserveUpMw
    if (unit.reserveDownMw !== undefined) total.reserveDownMw = (total.reserveDownMw ?? 0) + unit.reserveDownMw
  }
  for (const end of crossingLines(point).flat()) of(end.region).netExportMw += end.pMw
  return [...totals.values()].sort((a, b) => a.region - b.region)
}

function noTotals(region: number): RegionTotals {
  const sums = { busCount: 0, loadMw: 0, supplyMw: 0, generationMw: 0, costPerHour: 0, netExportMw: 0 }
  return { region, ...sums, reserveUpMw: null, reserveDownMw: null }
}

/** Both ends of each line between two regions, the lower-numbered region first. */
function crossingLines({ buses, branches, dcLines }: OperatingPoint): Side[][] {
  const regionOf = new Map(buses.map(({ id, region }) => [id, region]))
  const dcAsBranches = dcLines.map((line) => ({
    ...line,
    pToMw: -line.pToMw,
    qFromMvar: -line.qFromMvar,
    qToMvar: -line.qToMvar,
  }))
  return [...branches, ...dcAsBranches]
    .filter(({ from, to }) => regionOf.get(from) !== regionOf.get(to))
    .map((line) =>
      [
        { region: regionOf.get(line.from)!, pMw: line.pFromMw, qMvar: line.qFromMvar },
        { region: regionOf.get(line.to)!, pMw: line.pToMw, qMvar: line.qToMvar },
      ].sort((a, b) => a.region - b.region),
    )
}
