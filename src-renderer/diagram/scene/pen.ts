import type { Box, Point } from '../layout/topology.ts'
import type { Item } from './equipment.ts'

export interface Paint {
  fill?: string
  stroke?: string
  width?: number
  dash?: number[]
  opacity?: number
  /** Rounds the corners of a line or an area. */
  radius?: number
}

export interface Lettering {
  size: number
  colour: string
  bold?: boolean
  align?: 'start' | 'middle' | 'end'
  /** An outline in this colour keeps text legible over lines. */
  halo?: string
}

/** What a scene is drawn with: a canvas or an SVG document. */
export interface Pen {
  line(points: Point[], paint: Paint): void
  /** Closed loops, filled by the even-odd rule. */
  area(loops: Point[][], paint: Paint): void
  box(box: Box, paint: Paint): void
  circle(centre: Point, radius: number, paint: Paint): void
  /** `at.y` is the middle of the digits' height. */
  text(text: string, at: Point, lettering: Lettering): void
  /** Draws with the origin moved and everything enlarged. */
  scaled(origin: Point, scale: number, draw: () => void): void
  /** Tells which item the strokes inside `draw` belong to. */
  group(item: Item, draw: () => void): void
}

export const FONT_FAMILY = "'Inter Variable', Inter, Arial, Helvetica, sans-serif"

/** From the middle of the digits down to the baseline, in ems. */
export const BASELINE = 0.36

export interface PathSink {
  moveTo(x: number, y: number): void
  lineTo(x: number, y: number): void
  quadraticCurveTo(controlX: number, controlY: number, x: number, y: number): void
  closePath(): void
}

export function tracePath(sink: PathSink, points: Point[], closed: boolean, radius = 0): void {
  const last = points.length - 1
  for (let i = 0; i <= last; i++) {
    const corner = points[i]
    const rounded = radius > 0 && (closed || (i > 0 && i < last))
    const entry = rounded ? towards(corner, points.at(i - 1)!, radius) : corner
    if (i === 0) sink.moveTo(entry.x, entry.y)
    else sink.lineTo(entry.x, entry.y)
    if (!rounded) continue
    const exit = towards(corner, points[i === last ? 0 : i + 1], radius)
    sink.quadraticCurveTo(corner.x, corner.y, exit.x, exit.y)
  }
  if (closed) sink.closePath()
}

function towards(from: Point, to: Point, distance: number): Point {
  const share = Math.min(0.5, distance / Math.hypot(to.x - from.x, to.y - from.y))
  return { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) }
}
