import type { Box } from '../layout/topology.ts'
import { canvasPen } from '../scene/canvas-pen.ts'
import { drawScene } from '../scene/draw.ts'
import type { Item } from '../scene/equipment.ts'
import { span } from '../scene/pick.ts'
import type { Scene } from '../scene/scene.ts'
import { toDrawing, type Camera } from './camera.ts'
import { drawSelection } from './marks.ts'

/** With more buses than this in view, a redraw takes longer than a frame. */
const HEAVY_BUSES = 1200

/** Pixels by which the canvases reach beyond the stage on each side. */
export const OVERSCAN = 128

export interface Content {
  scene: Scene
  selected: Item[]
}

/**
 * The scene on a canvas somewhat larger than the stage. A short pan only slides the canvas; a longer one shifts its
 * pixels and draws the strips that this uncovers.
 */
export class Picture {
  private readonly canvas: HTMLCanvasElement
  private readonly context: CanvasRenderingContext2D
  /** What the canvas holds; the camera is in device pixels. */
  private drawn?: Content & { camera: Camera; ratio: number }

  constructor(canvas: HTMLCanvasElement) {
    this.canvas = canvas
    this.context = canvas.getContext('2d', { alpha: false })!
  }

  /** To be called when the canvas has lost its pixels, or a font has arrived. */
  forget(): void {
    this.drawn = undefined
  }

  /** Stretches the present pixels to a new zoom, if drawing them afresh would be slow. */
  stretch({ scene, selected }: Content, camera: Camera, ratio: number): boolean {
    const drawn = this.reusable({ scene, selected }, ratio)
    if (!drawn || drawn.camera.zoom === camera.zoom * ratio) return false
    const target = inDevicePixels(camera, ratio)
    if (scene.figures.busIndex.search(viewOf(target, this.whole())).length < HEAVY_BUSES) return false
    const scale = target.zoom / drawn.camera.zoom
    const [x, y] = [(target.x - scale * drawn.camera.x) / ratio, (target.y - scale * drawn.camera.y) / ratio]
    this.canvas.style.transform = `translate(${x}px, ${y}px) scale(${scale})`
    return true
  }

  draw({ scene, selected }: Content, camera: Camera, ratio: number): void {
    const { context } = this
    const drawn = this.reusable({ scene, selected }, ratio)
    const target = inDevicePixels(camera, ratio)
    const isPan = drawn?.camera.zoom === target.zoom
    const [dx, dy] = isPan ? [target.x - drawn.camera.x, target.y - drawn.camera.y] : [Infinity, Infinity]
    if (Math.max(Math.abs(dx), Math.abs(dy)) <= OVERSCAN * ratio) {
      this.canvas.style.transform = `translate(${dx / ratio}px, ${dy / ratio}px)`
      return
    }
    for (const strip of this.shift(dx, dy)) {
      context.save()
      context.beginPath()
      context.rect(strip.minX, strip.minY, strip.maxX - strip.minX, strip.maxY - strip.minY)
      context.clip()
      const pen = canvasPen(context)
      pen.box(strip, { fill: scene.palette.paper })
      context.setTransform(target.zoom, 0, 0, target.zoom, target.x, target.y)
      drawScene(pen, scene, viewOf(target, strip), camera.zoom)
      drawSelection(pen, scene, selected, camera.zoom)
      context.restore()
    }
    this.canvas.style.transform = ''
    this.drawn = { scene, selected, camera: target, ratio }
  }

  private reusable({ scene, selected }: Content, ratio: number): Picture['drawn'] {
    const { drawn } = this
    return drawn?.scene === scene && drawn.selected === selected && drawn.ratio === ratio ? drawn : undefined
  }

  private whole(): Box {
    return { minX: 0, minY: 0, maxX: this.canvas.width, maxY: this.canvas.height }
  }

  /** Gives the strips left bare. */
  private shift(dx: number, dy: number): Box[] {
    const whole = this.whole()
    if (Math.abs(dx) >= whole.maxX || Math.abs(dy) >= whole.maxY) return [whole]
    this.context.drawImage(this.canvas, dx, dy)
    return [
      dx > 0 ? { ...whole, maxX: dx } : { ...whole, minX: whole.maxX + dx },
      dy > 0 ? { ...whole, maxY: dy } : { ...whole, minY: whole.maxY + dy },
    ].filter((strip) => strip.maxX > strip.minX && strip.maxY > strip.minY)
  }
}

/** The camera on a canvas. Whole pixels, so that a shifted picture stays sharp and its strips join up. */
export function inDevicePixels({ zoom, x, y }: Camera, ratio: number): Camera {
  return { zoom: zoom * ratio, x: Math.round((x + OVERSCAN) * ratio), y: Math.round((y + OVERSCAN) * ratio) }
}

function viewOf(camera: Camera, { minX, minY, maxX, maxY }: Box): Box {
  return span(toDrawing(camera, { x: minX, y: minY }), toDrawing(camera, { x: maxX, y: maxY }))
}
