import { BASELINE, FONT_FAMILY, tracePath, type Paint, type Pen } from './pen.ts'

export type Canvas2d = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D

/** Setting a canvas's state is slow beside drawing a short line, so the pen sets only what changes. */
export function canvasPen(context: Canvas2d): Pen {
  const setFill = onChange((colour: string) => (context.fillStyle = colour))
  const setStroke = onChange((colour: string) => (context.strokeStyle = colour))
  const setWidth = onChange((width: number) => (context.lineWidth = width))
  const setOpacity = onChange((opacity: number) => (context.globalAlpha = opacity))
  const setDash = onChange((dash?: number[]) => context.setLineDash(dash ?? []))
  const setFont = onChange((font: string) => (context.font = font))
  context.lineJoin = 'round'

  const finish = ({ fill, stroke, width = 1, dash, opacity = 1 }: Paint): void => {
    setOpacity(opacity)
    if (fill) {
      setFill(fill)
      context.fill('evenodd')
    }
    if (!stroke) return
    setStroke(stroke)
    setWidth(width)
    setDash(dash)
    context.stroke()
  }

  return {
    line(points, paint) {
      context.beginPath()
      tracePath(context, points, false, paint.radius)
      finish(paint)
    },
    area(loops, paint) {
      context.beginPath()
      for (const loop of loops) tracePath(context, loop, true, paint.radius)
      finish(paint)
    },
    box({ minX, minY, maxX, maxY }, paint) {
      if (paint.fill && !paint.stroke && !paint.radius) {
        setOpacity(paint.opacity ?? 1)
        setFill(paint.fill)
        return context.fillRect(minX, minY, maxX - minX, maxY - minY)
      }
      context.beginPath()
      context.roundRect(minX, minY, maxX - minX, maxY - minY, paint.radius ?? 0)
      finish(paint)
    },
    circle({ x, y }, radius, paint) {
      context.beginPath()
      context.arc(x, y, radius, 0, 2 * Math.PI)
      finish(paint)
    },
    text(text, { x, y }, { size, colour, bold, align = 'start', halo }) {
      setFont(`${bold ? 600 : 400} ${size}px ${FONT_FAMILY}`)
      setOpacity(1)
      context.textAlign = align === 'middle' ? 'center' : align
      if (halo) {
        setStroke(halo)
        setWidth(size / 2)
        setDash(undefined)
        context.strokeText(text, x, y + BASELINE * size)
      }
      setFill(colour)
      context.fillText(text, x, y + BASELINE * size)
    },
    scaled({ x, y }, scale, draw) {
      const before = context.getTransform()
      context.transform(scale, 0, 0, scale, x, y)
      draw()
      context.setTransform(before)
    },
    group: (_, draw) => draw(),
  }
}

function onChange<T>(apply: (value: T) => void): (value: T) => void {
  let current: T | null = null
  return (value) => {
    if (value !== current) apply(value)
    current = value
  }
}
