import type { Grid } from '../layout/grid.ts'
import { boxAround, type Box, type Point } from '../layout/topology.ts'
import { enclose, type BusFigure, type Figures } from './figures.ts'
import { CELL } from './measure.ts'
import { nearestFigure } from './pick.ts'

/** The ground of one region. */
export interface Territory {
  region: number
  /** Outlines and holes alike, to be filled by the even-odd rule. */
  loops: (Box & { corners: Point[] })[]
  /** The start of a free stretch for its name. */
  title?: Point
  /** A point well inside, for its name when the whole network is in view. */
  heart: Point
}

/** Gaps of up to so many cells between buses of one region become part of its ground; more on a large sheet. */
const WIDEST_GAP = 26
const TITLE_CELLS = 5

/** `regionOf` is by bus row; a bus with no region has no ground. */
export function territoriesOf(figures: Figures, regionOf: (number | undefined)[]): Territory[] {
  const { grid } = figures
  const members = new Map<number, BusFigure[]>()
  for (const figure of figures.buses) {
    const region = regionOf[figure.bus.index]
    if (region === undefined) continue
    if (!members.has(region)) members.set(region, [])
    members.get(region)!.push(figure)
  }
  // Each cell holds its territory's position in the list, counted from 1.
  const ground = new Uint16Array(grid.size)
  const territories = Array.from(members, ([region, buses], position): Territory => {
    for (const figure of buses) stake(ground, grid, figure, position + 1)
    return { region, loops: [], heart: heartOf(buses) }
  })
  for (let pass = 0; pass < 2; pass++) {
    for (let row = 0; row < grid.height; row++) closeGaps(ground, row * grid.width, 1, grid.width)
    for (let column = 0; column < grid.width; column++) closeGaps(ground, column, grid.width, grid.height)
  }
  const traced = new Uint8Array(grid.size)
  for (let cell = grid.width; cell < grid.size; cell++) {
    if (!ground[cell] || ground[cell - grid.width] === ground[cell] || traced[cell]) continue
    territories[ground[cell] - 1].loops.push(trace(ground, grid, cell, traced))
  }
  territories.forEach((territory, position) => (territory.title = titleOf(territory, position + 1, ground, figures)))
  return territories.sort((a, b) => a.region - b.region)
}

function stake(ground: Uint16Array, grid: Grid, { left, right, y, labelCells }: BusFigure, owner: number): void {
  for (let row = y / CELL - 2; row <= y / CELL + 2; row++) {
    ground.fill(owner, grid.indexOf(left / CELL - 1, row), grid.indexOf(right / CELL + labelCells + 1, row) + 1)
  }
}

function closeGaps(ground: Uint16Array, start: number, stride: number, count: number): void {
  const widest = Math.max(WIDEST_GAP, count / 14)
  let last = -Infinity
  for (let i = 0; i < count; i++) {
    const owner = ground[start + i * stride]
    if (!owner) continue
    if (i - last <= widest && ground[start + last * stride] === owner) {
      for (let gap = last + 1; gap < i; gap++) ground[start + gap * stride] = owner
    }
    last = i
  }
}

/** Follows a border from the top edge of `start`, with the territory on the right hand. */
function trace(ground: Uint16Array, grid: Grid, start: number, traced: Uint8Array): Territory['loops'][number] {
  const steps = [1, grid.width, -1, -grid.width]
  const corners: Point[] = []
  let cell = start
  let heading = 0
  do {
    if (heading === 0) traced[cell] = 1
    const ahead = cell + steps[heading]
    const aheadLeft = ahead + steps[(heading + 3) % 4]
    const turn = ground[ahead] !== ground[start] ? 1 : ground[aheadLeft] === ground[start] ? 3 : 0
    if (turn) {
      const { x, y } = grid.pointOf(cell)
      corners.push({ x: (x + (heading < 2 ? 0.5 : -0.5)) * CELL, y: (y + (heading % 3 ? 0.5 : -0.5)) * CELL })
    }
    if (turn !== 1) cell = turn ? aheadLeft : ahead
    heading = (heading + turn) % 4
  } while (cell !== start || heading !== 0)
  return { ...boxAround(corners), corners }
}

/** A name goes where the rows above and below it are free too, or failing that, wherever it fits. */
function titleOf(
  { loops }: Territory,
  owner: number,
  ground: Uint16Array,
  { grid, taken }: Figures,
): Point | undefined {
  const isFree = (start: number): boolean => {
    for (let cell = start; cell < start + TITLE_CELLS; cell++) if (taken[cell] || ground[cell] !== owner) return false
    return true
  }
  const { minX, minY, maxX, maxY } = enclose(loops)
  let cramped: Point | undefined
  for (let y = minY / CELL + 0.5; y < maxY / CELL; y++) {
    for (let x = minX / CELL + 0.5; x < maxX / CELL; x++) {
      const cell = grid.indexOf(x, y)
      if (!isFree(cell)) continue
      if (isFree(cell - grid.width) && isFree(cell + grid.width)) return { x: x * CELL, y: y * CELL }
      cramped ??= { x: x * CELL, y: y * CELL }
    }
  }
  return cramped
}

/** The bus nearest to the mean position. */
function heartOf(buses: BusFigure[]): Point {
  const x = buses.reduce((sum, { left }) => sum + left, 0) / buses.length
  const y = buses.reduce((sum, figure) => sum + figure.y, 0) / buses.length
  const nearest = nearestFigure(buses, { x, y })
  return { x: nearest.left, y: nearest.y }
}
