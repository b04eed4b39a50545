import type { Box, Point } from './topology.ts'

/** Numbers the cells of a box, edges included, row by row. */
export class Grid {
  readonly box: Box
  readonly width: number
  readonly height: number
  readonly size: number

  constructor(box: Box) {
    this.box = box
    this.width = box.maxX - box.minX + 1
    this.height = box.maxY - box.minY + 1
    this.size = this.width * this.height
  }

  indexOf(x: number, y: number): number {
    return (y - this.box.minY) * this.width + x - this.box.minX
  }

  pointOf(index: number): Point {
    return { x: (index % this.width) + this.box.minX, y: Math.floor(index / this.width) + this.box.minY }
  }
}

/** Visits each cell of an orthogonal route between its two ends, with the step that led into it. */
export function walk(route: Point[], visit: (x: number, y: number, step: Point, isCorner: boolean) => void): void {
  for (let leg = 1; leg < route.length; leg++) {
    const start = route[leg - 1]
    const end = route[leg]
    const step = { x: Math.sign(end.x - start.x), y: Math.sign(end.y - start.y) }
    const length = Math.abs(end.x - start.x) + Math.abs(end.y - start.y)
    const last = leg === route.length - 1 ? length - 1 : length
    for (let i = 1; i <= last; i++) visit(start.x + i * step.x, start.y + i * step.y, step, i === length)
  }
}
