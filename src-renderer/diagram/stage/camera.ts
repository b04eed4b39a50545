import { clamp, type Box, type Point } from '../layout/topology.ts'

/** A point p of the drawing is at zoom × p + (x, y) on the stage. */
export interface Camera extends Point {
  zoom: number
}

export interface Size {
  width: number
  height: number
}

const PADDING = 12
const MOST_ZOOM = 4

/** Centres on a box, as close as shows all of it but no closer than `mostZoom`. */
export function framing(box: Box, { width, height }: Size, mostZoom: number): Camera {
  const room = (side: number): number => Math.max(1, side - 2 * PADDING)
  const zoom = Math.min(mostZoom, room(width) / (box.maxX - box.minX), room(height) / (box.maxY - box.minY))
  return { zoom, x: (width - zoom * (box.minX + box.maxX)) / 2, y: (height - zoom * (box.minY + box.maxY)) / 2 }
}

/** Keeps the drawing still under `pivot`. */
export function zoomed(camera: Camera, factor: number, pivot: Point, leastZoom: number): Camera {
  const zoom = clamp(camera.zoom * factor, Math.min(leastZoom, camera.zoom), MOST_ZOOM)
  const fixed = toDrawing(camera, pivot)
  return { zoom, x: pivot.x - zoom * fixed.x, y: pivot.y - zoom * fixed.y }
}

export function toDrawing({ zoom, x, y }: Camera, onStage: Point): Point {
  return { x: (onStage.x - x) / zoom, y: (onStage.y - y) / zoom }
}

/** The least shift, on the stage, that brings a point `margin` pixels inside it. */
export function shiftToShow(camera: Camera, point: Point, { width, height }: Size, margin: number): Point {
  const [x, y] = [camera.zoom * point.x + camera.x, camera.zoom * point.y + camera.y]
  return { x: clamp(x, margin, width - margin) - x, y: clamp(y, margin, height - margin) - y }
}
