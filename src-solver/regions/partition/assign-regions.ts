import { BUS, cell, type PowerCase } from '../../network/case.ts'
import { busRowsInService } from '../../network/grid.ts'
import { InputError } from '../../network/problems.ts'
import { listBuses, listed } from '../../network/wording.ts'
import type { RegionChoice } from '../../network/region-choice.ts'
import { MAX_REGIONS } from '../../network/region-limit.ts'
import { busGraph } from './bus-graph.ts'
import { groupSizes } from './graph.ts'
import { partitionIslands } from './islands.ts'
import { SIZE_TOLERANCE, sizeBounds } from './split.ts'

/** `auto` follows the area column up to this many areas. */
const MAX_AUTO_AREAS = 8
/** `auto` leaves a case of fewer buses whole. */
const MIN_AUTO_SPLIT = 4

export interface RegionAssignment {
  /** By bus row, as users see the numbers. A bus that is out of service has one of `regions` too. */
  regionOfBus: Int32Array
  /** Ascending. Each has a bus in service. */
  regions: number[]
  warnings: string[]
}

/** A region number by bus row. Those of buses out of service may be missing. */
interface Draft {
  numbers: ArrayLike<number | undefined>
  warnings: string[]
}

export function assignRegions(powerCase: PowerCase, choice: RegionChoice): RegionAssignment {
  const rows = busRowsInService(powerCase)
  if (!rows.length) throw new InputError('The case has no bus in service.')
  const { numbers, warnings } = draft(powerCase, rows, choice)
  const regions = regionsOf(numbers, rows)
  if (regions.length > MAX_REGIONS) {
    const source = choice.kind === 'area' ? 'The area column gives' : 'The buses are assigned to'
    throw new InputError(
      `${source} ${regions.length} regions, and Tieline runs at most ${MAX_REGIONS}. ` +
        'Merge some, or ask for a number of regions.',
    )
  }
  const unusable = regions.find((region) => !isRegionNumber(region))
  if (unusable !== undefined) {
    throw new InputError(`${unusable} cannot be a region's number: use whole numbers of up to nine digits.`)
  }
  const used = new Set<number | undefined>(regions)
  const empty = new Set<number>()
  const regionOfBus = new Int32Array(powerCase.bus.rows)
  for (let row = 0; row < regionOfBus.length; row++) {
    const region = numbers[row] ?? regions[0]
    if (!used.has(region)) empty.add(region)
    regionOfBus[row] = used.has(region) ? region : regions[0]
  }
  if (empty.size) warnings.push(`Left out for having no bus in service: ${listed('region', 'regions', [...empty])}.`)
  return { regionOfBus, regions, warnings }
}

function isRegionNumber(region: number): boolean {
  return Number.isInteger(region) && Math.abs(region) < 1e9
}

function regionsOf(numbers: Draft['numbers'], rows: number[]): number[] {
  const regions = new Set<number>()
  for (let i = 0; i < rows.length; i++) regions.add(numbers[rows[i]] ?? NaN)
  return [...regions].sort((a, b) => a - b)
}

function draft(powerCase: PowerCase, rows: number[], choice: RegionChoice): Draft {
  if (choice.kind === 'count') return byPartition(powerCase, rows, choice.count)
  if (choice.kind === 'assigned') return byList(powerCase, rows, choice.buses)
  const { bus } = powerCase
  const numbers = new Float64Array(bus.rows).map((_, row) => cell(bus, row, BUS.area))
  const areas = regionsOf(numbers, rows)
  if (choice.kind === 'area') {
    return { numbers, warnings: areas.length === 1 ? ['All buses are in one area, so there is one region.'] : [] }
  }
  if (areas.length >= 2 && areas.length <= MAX_AUTO_AREAS && areas.every(isRegionNumber)) {
    return { numbers, warnings: [] }
  }
  return byPartition(powerCase, rows, rows.length < MIN_AUTO_SPLIT ? 1 : 2)
}

/** Regions are numbered from 1, in the order in which the bus table first meets them. */
function byPartition(powerCase: PowerCase, rows: number[], count: number): Draft {
  if (!Number.isInteger(count) || count < 1 || count > MAX_REGIONS) {
    throw new InputError(`Tieline runs from 1 to ${MAX_REGIONS} regions, not ${count}.`)
  }
  if (count > rows.length) {
    throw new InputError(`The case has ${rows.length} buses in service, too few for ${count} regions.`)
  }
  const numbers = Array<number | undefined>(powerCase.bus.rows)
  if (count === 1) return { numbers: numbers.fill(1), warnings: [] }
  const graph = busGraph(powerCase, rows)
  const label = partitionIslands(graph, count)
  const numberOf = new Int32Array(count)
  for (let v = 0, numbered = 0; v < rows.length; v++) numbers[rows[v]] = numberOf[label[v]] ||= ++numbered
  return { numbers, warnings: sizeWarnings(groupSizes(graph, { label, count }), rows.length) }
}

function sizeWarnings(sizes: Int32Array, busCount: number): string[] {
  const { least, most } = sizeBounds(busCount, sizes.length)
  if (sizes.every((size) => size >= least && size <= most)) return []
  return [
    `The regions have from ${Math.min(...sizes)} to ${Math.max(...sizes)} buses: no split into ${sizes.length} ` +
      `connected regions within ${100 * SIZE_TOLERANCE}% of even size was found.`,
  ]
}

function byList({ bus: table }: PowerCase, rows: number[], list: { bus: number; region: number }[]): Draft {
  const ids = Array.from({ length: table.rows }, (_, row) => cell(table, row, BUS.id))
  const regionOf = new Map(list.map(({ bus, region }) => [bus, region]))
  const known = new Set(ids)
  const unknown = [...regionOf.keys()].filter((bus) => !known.has(bus))
  const torn = new Set(list.filter(({ bus, region }) => regionOf.get(bus) !== region).map(({ bus }) => bus))
  const missing = rows.map((row) => ids[row]).filter((bus) => !regionOf.has(bus))
  const faults = [
    unknown.length && `The regions name ${listBuses(unknown)}, which the case lacks.`,
    torn.size && `More than one region is given for ${listBuses([...torn])}.`,
    missing.length && `No region is given for ${listBuses(missing)}.`,
  ].filter((fault) => typeof fault === 'string')
  if (faults.length) throw new InputError(faults.map((message) => ({ severity: 'error', message })))
  return { numbers: ids.map((bus) => regionOf.get(bus)), warnings: [] }
}
