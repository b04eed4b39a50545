import { clamp, type Box, type Cloud } from './topology.ts'

/**
 * Thins out crowded places until each bus has its `area` within `box`. The box is cut between the two halves of its
 * buses, again and again; a cut shifts, and pushes buses along, only where one side is too small for its half.
 */
export function spread(cloud: Cloud, area: Float64Array, box: Box): void {
  const buses = Array.from(area, (_, bus) => bus)
  divide(cloud, area, buses, box)
}

function divide(cloud: Cloud, area: Float64Array, buses: number[], box: Box): void {
  const width = box.maxX - box.minX
  const height = box.maxY - box.minY
  if (buses.length === 1) {
    const [bus] = buses
    const half = Math.min(Math.sqrt(area[bus]), width, height) / 2
    cloud.x[bus] = clamp(cloud.x[bus], box.minX + half, box.maxX - half)
    cloud.y[bus] = clamp(cloud.y[bus], box.minY + half, box.maxY - half)
    return
  }
  const upright = width > height
  const along = upright ? cloud.x : cloud.y
  const [low, high, across] = upright ? [box.minX, box.maxX, height] : [box.minY, box.maxY, width]
  buses.sort((a, b) => along[a] - along[b])
  const halves = [buses.slice(0, buses.length >> 1), buses.slice(buses.length >> 1)]
  const [first, second] = halves.map((half) => half.reduce((sum, bus) => sum + area[bus], 0) / across)
  const squeeze = Math.min(1, (high - low) / (first + second))
  const natural = (along[halves[0].at(-1)!] + along[halves[1][0]]) / 2
  const cut = clamp(natural, low + first * squeeze, high - second * squeeze)
  divide(cloud, area, halves[0], upright ? { ...box, maxX: cut } : { ...box, maxY: cut })
  divide(cloud, area, halves[1], upright ? { ...box, minX: cut } : { ...box, minY: cut })
}

/** Moves each bus that is not `fixed` to the mean of itself and its neighbours. */
export function smooth({ x, y }: Cloud, neighbours: number[][], fixed?: Uint8Array): void {
  neighbours.forEach((list, bus) => {
    if (fixed?.[bus]) return
    for (const other of list) {
      x[bus] += x[other]
      y[bus] += y[other]
    }
    x[bus] /= list.length + 1
    y[bus] /= list.length + 1
  })
}
