// With both ends of every tie shared, the coordinator's dense matrix has a block row for each. One end is enough, if the
// other end's region takes the whole tie. That halves the matrix, and takes most of the work off its factorisation.
import { BRANCH, busRowsById, cell } from '../network/case.ts'
import type { Branch, Network } from '../network/network.ts'
import { ratingImpliesAngles } from '../opf/network-state.ts'
import type { TieGrid } from './split-grid.ts'

/** A region's share of the AC ties, in the Newton steps. */
export interface TieShare {
  /** The rows of the ties that it takes, and of those among them that need no limits on their angle. */
  rows: number[]
  looseRows: number[]
  /** The numbers of its own buses that it shares. */
  sharedBuses: number[]
}

/** The rows of a region's ties whose rating implies their angle limits. Only the from end's region can tell. */
export function looseTiesOf({ buses, branches, ownBusCount }: Network): number[] {
  return branches
    .filter((tie) => tie.to >= ownBusCount && ratingImpliesAngles(tie, buses[tie.from]))
    .map(({ row }) => row)
}

/** Few buses among which every tie has an end. Those with the fewest ties are left out first. */
function coverOf(ends: [number, number][]): Set<number> {
  const neighbours = new Map<number, Set<number>>(ends.flat().map((bus) => [bus, new Set()]))
  for (const [from, to] of ends) {
    neighbours.get(from)!.add(to)
    neighbours.get(to)!.add(from)
  }
  const cover = new Set<number>()
  for (const [bus, others] of [...neighbours].sort((a, b) => a[1].size - b[1].size))
    if (!cover.has(bus)) for (const other of others) cover.add(other)
  return cover
}

/** Gives each tie to one of its two regions. */
export function shareTies({ grid, regionOfBus }: TieGrid, looseTies: number[]): (region: number) => TieShare {
  const { branch } = grid.powerCase
  const rowById = busRowsById(grid.powerCase)
  const regionOf = (bus: number): number => regionOfBus[rowById.get(bus)!]
  const ends = Array.from(grid.branchRows, (_, k): [number, number] => [
    cell(branch, k, BRANCH.from),
    cell(branch, k, BRANCH.to),
  ])
  const cover = coverOf(ends)
  const takers = ends.map(([from, to]) => regionOf(cover.has(to) ? from : to))
  const sharedEnds = new Set(ends.map(([from, to]) => (cover.has(to) ? to : from)))
  const loose = new Set(looseTies)
  return (region) => {
    const rows = [...grid.branchRows].filter((_, k) => takers[k] === region)
    const sharedBuses = [...sharedEnds].filter((bus) => regionOf(bus) === region)
    return { rows, looseRows: rows.filter((row) => loose.has(row)), sharedBuses }
  }
}

/** A region's network with no other AC ties than its share, and no far buses but theirs and then the DC ties'. */
export function withTies(network: Network, { rows, looseRows }: TieShare): Network {
  const { ownBusCount } = network
  const [taken, loose] = [new Set(rows), new Set(looseRows)]
  const buses = network.buses.slice(0, ownBusCount)
  const farPlaces = new Map<number, number>()
  const placeOf = (bus: number): number => {
    if (bus < ownBusCount) return bus
    if (!farPlaces.has(bus)) farPlaces.set(bus, buses.push(network.buses[bus]) - 1)
    return farPlaces.get(bus)!
  }
  const moved = <Line extends { from: number; to: number }>(line: Line): Line => ({
    ...line,
    from: placeOf(line.from),
    to: placeOf(line.to),
  })
  const branches: Branch[] = []
  for (const branch of network.branches) {
    if (branch.from < ownBusCount && branch.to < ownBusCount) branches.push(branch)
    else if (loose.has(branch.row)) branches.push(moved({ ...branch, angleMin: -Infinity, angleMax: Infinity }))
    else if (taken.has(branch.row)) branches.push(moved(branch))
  }
  return { ...network, buses, branches, dcLines: network.dcLines.map(moved) }
}
