import { anneal, type Effort } from './anneal.ts'
import { seat, widestFirst } from './floor.ts'
import { polish } from './polish.ts'
import { smooth, spread } from './spread.ts'
import { joinIslands, stressLayout } from './stress.ts'
import {
  clamp,
  extentOf,
  footprintWidth,
  neighboursOf,
  rowPitchOf,
  type Box,
  type Cloud,
  type Placement,
  type Point,
  type Topology,
} from './topology.ts'

/** Width over height of the sheet: about that of the window. */
const ASPECT = 1.85
/** Up to this many buses, crossings are counted and the sheet is packed tight enough to read at a glance. */
const SMALL = 320

/** Places every bus from the network's shape alone. Effort is counted in moves, not time, so the result repeats. */
export function autoPlace(topology: Topology): Placement {
  const busCount = topology.slots.length
  const neighbours = joinIslands(neighboursOf(topology))
  const rowStep = rowPitchOf(topology)
  const { cloud, box } = sketch(topology, neighbours, rowStep)
  const wish = (bus: number): Point => ({ x: cloud.x[bus] - footprintWidth(topology, bus) / 2, y: cloud.y[bus] })
  const attempts = Array.from({ length: clamp(Math.floor(160 / busCount), 1, 10) }, (_, attempt) => {
    const floor = seat(topology, { order: widestFirst(topology), wish, box, rowStep })
    anneal(floor, topology, neighbours, effortFor(busCount, attempt + 1))
    const moves = busCount <= SMALL ? Math.min(60 * busCount, 4000) : 0
    return { placement: floor.placement, cost: moves && polish(floor, topology, neighbours, moves) }
  })
  return attempts.reduce((best, attempt) => (attempt.cost < best.cost ? attempt : best)).placement
}

function effortFor(busCount: number, seed: number): Effort {
  return busCount <= SMALL
    ? { moves: Math.min(2500 * busCount, 3e7 / busCount), heat: 10, untangle: true, seed }
    : { moves: Math.min(400 * busCount, 5e5), heat: 3, untangle: false, seed }
}

/** The stress layout stretched over a sheet, with room made for each bus and for the lines that meet at it. */
function sketch(topology: Topology, neighbours: number[][], rowStep: number): { cloud: Cloud; box: Box } {
  const small = neighbours.length <= SMALL
  const footprints = Float64Array.from(neighbours, (_, bus) => footprintWidth(topology, bus) * rowStep)
  const sheetArea = footprints.reduce((sum, cells) => sum + cells) * (small ? 1.6 : 3.2)
  const height = Math.sqrt(sheetArea / ASPECT)
  const lastRow = rowStep * Math.max(1, Math.round(height / rowStep) - 1)
  const box = { minX: 0, minY: 0, maxX: sheetArea / (lastRow + rowStep), maxY: lastRow }
  const raw = stressLayout(neighbours)
  const { minX, minY, maxX, maxY } = extentOf(raw)
  const cloud = {
    x: raw.x.map((x) => ((x - minX) / (maxX - minX || 1)) * box.maxX),
    y: raw.y.map((y) => ((y - minY) / (maxY - minY || 1)) * box.maxY),
  }
  const area = footprints.map((cells) => cells * (small ? 1.4 : 2.1))
  spread(cloud, area, box)
  for (let round = 0; round < (small ? 0 : 4); round++) {
    for (let sweep = 0; sweep < 3; sweep++) smooth(cloud, neighbours)
    spread(cloud, area, box)
  }
  return { cloud, box }
}
